using System.Globalization;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using Formwork.Documents.Parsing;
using Formwork.Documents.Tables;

namespace Formwork.Documents.Sheets;

/// <summary>Reads the whole of a workbook from Excel 2003 or earlier.</summary>
internal static class XlsSheets
{
    public static IReadOnlyList<Sheet> Read(Source source)
    {
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateBinaryReader(source.Open());
            var sheets = new List<Sheet>();
            do
            {
                sheets.Add(
                    new Sheet(reader.Name, reader.VisibleState is "hidden" or "veryhidden", [.. Rows(reader, source)])
                );
            } while (reader.NextResult());
            return sheets;
        }
        catch (InvalidPasswordException)
        {
            throw FileKinds.Encrypted(source.Name);
        }
    }

    private static IEnumerable<GridRow> Rows(IExcelDataReader reader, Source source)
    {
        var merges = (reader.MergeCells ?? [])
            .DistinctBy(range => (range.FromRow, range.FromColumn))
            .ToDictionary(range => (range.FromRow, range.FromColumn));
        var formats = new Dictionary<int, CellFormat>();
        for (int row = 0; reader.Read(); row++)
        {
            source.Progress();
            var cells = new List<GridCell>();
            for (int column = 0; column < reader.FieldCount; column++)
            {
                if (reader.GetValue(column) is not { } value)
                {
                    continue;
                }

                int id = reader.GetNumberFormatIndex(column);
                CellFormat format = formats.GetValueOrDefault(id)
                    ?? (formats[id] = new CellFormat(reader.GetNumberFormatString(column)));
                Cell cell = value switch
                {
                    double number => format.Show(number, startsIn1904: false),
                    int number => format.Show(number, startsIn1904: false),
                    TimeSpan time => format.Show(time.TotalDays, startsIn1904: false),
                    DateTime time => format.Show(time),
                    bool truth => CellFormat.Of(truth),
                    _ => new Cell("", Convert.ToString(value, CultureInfo.InvariantCulture)!.ReplaceLineEndings("\n")),
                };
                CellRange? merged = merges.GetValueOrDefault((row, column));
                cells.AddRange(
                    cell.IsEmpty
                        ? []
                        :
                        [
                            new GridCell(column, cell)
                            {
                                Columns = merged?.ToColumn - column + 1 ?? 1,
                                Rows = merged?.ToRow - row + 1 ?? 1,
                            },
                        ]
                );
            }

            if (cells.Count > 0)
            {
                yield return new GridRow(row + 1, cells);
            }
        }
    }
}
