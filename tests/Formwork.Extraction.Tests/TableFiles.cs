using System.Globalization;
using System.Text;
using ExcelDataReader;
using Parquet;
using Parquet.Schema;

namespace Formwork.Extraction.Tests;

/// <summary>Reads outputs back: each row with its values joined by bars, after a row of the columns' names.</summary>
internal static class TableFiles
{
    public static string[] Sheet(string path, string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using FileStream file = File.OpenRead(path);
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file);
        while (reader.Name != name)
        {
            Assert.True(reader.NextResult(), $"{path} has no sheet '{name}'.");
        }

        var rows = new List<string>();
        while (reader.Read())
        {
            rows.Add(
                string.Join('|', Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column))))
            );
        }

        return [.. rows];
    }

    public static async Task<string[]> ParquetAsync(string path)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(path);
        DataField[] fields = reader.Schema.DataFields;
        List<string> rows = [string.Join('|', fields.Select(field => field.Name))];
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            async Task<string[]> ReadAsync<T>(DataField field)
                where T : struct
            {
                var values = new T?[group.RowCount];
                await group.ReadAsync<T>(field, values);
                return Array.ConvertAll(values, value => Text(value));
            }

            async Task<string[]> ReadTextsAsync(DataField field)
            {
                string?[] values = new string?[group.RowCount];
                await group.ReadAsync(field, values);
                return Array.ConvertAll(values, Text);
            }

            var columns = new List<string[]>();
            foreach (DataField field in fields)
            {
                columns.Add(
                    await (
                        field.ClrType == typeof(long) ? ReadAsync<long>(field)
                        : field.ClrType == typeof(double) ? ReadAsync<double>(field)
                        : field.ClrType == typeof(bool) ? ReadAsync<bool>(field)
                        : ReadTextsAsync(field)
                    )
                );
            }

            rows.AddRange(
                Enumerable
                    .Range(0, (int)group.RowCount)
                    .Select(row => string.Join('|', columns.Select(column => column[row])))
            );
        }

        return [.. rows];
    }

    private static string Text(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
