using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs.Tables;
using Parquet;
using Parquet.Schema;

namespace Formwork.Extraction.Outputs.Snapshots;

/// <summary>Parquet, where a column has the narrowest type that holds each of its values exactly.</summary>
internal sealed class ParquetFormat : ISnapshotFormat
{
    /// <summary>A group of rows is held in memory.</summary>
    private const int GroupCells = 1_000_000;

    public TableSet.Rules Rules { get; } = new("Parquet", MaxColumns: 20_000);

    public bool HasFileForEachTable => true;

    public async Task WriteAsync(Stream file, IReadOnlyList<Table> tables, Func<Table, IEnumerable<object?[]>> rowsOf)
    {
        Table table = tables[0];
        TableColumn[] columns = [.. table.Keys.Select(key => new TableColumn(key, Kinds.Integer)), .. table.Columns];
        var found = new (Kinds Kinds, bool HasLongInteger)[columns.Length];
        foreach (object?[] row in rowsOf(table))
        {
            for (int index = 0; index < row.Length; index++)
            {
                found[index].Kinds |= KindOf(row[index]);
                found[index].HasLongInteger |=
                    row[index] is long and (> Numeral.MaxExactInDouble or < -Numeral.MaxExactInDouble);
            }
        }

        DataField[] fields =
        [
            .. columns.Select(
                (column, index) =>
                    new DataField(
                        column.Name,
                        (column.Kinds | found[index].Kinds) switch
                        {
                            Kinds.Boolean => typeof(bool),
                            Kinds.Integer => typeof(long),
                            Kinds.Real or (Kinds.Real | Kinds.Integer) when !found[index].HasLongInteger =>
                                typeof(double),
                            _ => typeof(string),
                        },
                        isNullable: true
                    )
            ),
        ];
        ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file).ConfigureAwait(false);
        await using (writer.ConfigureAwait(false))
        {
            foreach (object?[][] rows in rowsOf(table).Chunk(Math.Max(1, GroupCells / columns.Length)))
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                foreach ((int index, DataField field) in fields.Index())
                {
                    await WriteColumnAsync(group, field, Array.ConvertAll(rows, row => row[index]))
                        .ConfigureAwait(false);
                }
            }
        }
    }

    private static Kinds KindOf(object? value) =>
        value switch
        {
            null => Kinds.None,
            bool => Kinds.Boolean,
            long => Kinds.Integer,
            Numeral { Double: not null } => Kinds.Real,
            _ => Kinds.Text,
        };

    private static Task WriteColumnAsync(ParquetRowGroupWriter group, DataField field, object?[] values) =>
        field.ClrType == typeof(bool) ? group.WriteAsync<bool>(field, Array.ConvertAll(values, value => (bool?)value))
        : field.ClrType == typeof(long) ? group.WriteAsync<long>(field, Array.ConvertAll(values, value => (long?)value))
        : field.ClrType == typeof(double)
            ? group.WriteAsync<double>(
                field,
                Array.ConvertAll(values, value => value is Numeral real ? real.Double : (long?)value)
            )
        : group.WriteAsync(field, Array.ConvertAll(values, Numeral.TextOf));
}
