using System.Globalization;
using System.Text.RegularExpressions;
using Formwork.Extraction.Outputs.Tables;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Formwork.Extraction.Outputs.Snapshots;

/// <summary>A workbook with a sheet for each table. A text is always a text there, and never a formula.</summary>
internal sealed partial class XlsxFormat : ISnapshotFormat
{
    // Excel's own limits.
    private const int MaxRows = 1_048_576;
    private const int MaxCellLength = 32_767;
    private const int MaxNameLength = 31;
    private const long MaxExact = 999_999_999_999_999;

    private const string OverflowName = "long_texts";

    public TableSet.Rules Rules { get; } = new("Excel", MaxColumns: 16_370);

    public bool HasFileForEachTable => false;

    public async Task WriteAsync(Stream file, IReadOnlyList<Table> tables, Func<Table, IEnumerable<object?[]>> rowsOf)
    {
        Spreadsheet book = await Spreadsheet
            .CreateNewAsync(
                file,
                new SpreadCheetahOptions { DefaultDateTimeFormat = null, WriteCellReferenceAttributes = true }
            )
            .ConfigureAwait(false);
        await using (book.ConfigureAwait(false))
        {
            StyleId bold = book.AddStyle(new Style { Font = { Bold = true } });
            HashSet<string> taken = ["HISTORY"];
            var overflowing = new HashSet<Table>();

            // A table with more rows than a sheet takes goes on in the next.
            async Task WriteSheetsAsync(string name, string[] header, IEnumerable<object?[]> rows)
            {
                async Task StartAsync()
                {
                    await book.StartWorksheetAsync(Claim(name, taken), new WorksheetOptions { FrozenRows = 1 })
                        .ConfigureAwait(false);
                    await book.AddHeaderRowAsync(Array.ConvertAll(header, Escape), bold).ConfigureAwait(false);
                }

                await StartAsync().ConfigureAwait(false);
                foreach (object?[] row in rows)
                {
                    await (book.NextRowNumber > MaxRows ? StartAsync() : Task.CompletedTask).ConfigureAwait(false);
                    await book.AddRowAsync(Array.ConvertAll(row, ToCell)).ConfigureAwait(false);
                }
            }

            foreach (Table table in tables)
            {
                IEnumerable<object?[]> rows = rowsOf(table)
                    .Select(row =>
                    {
                        overflowing.UnionWith(
                            Array.Exists(row, value => value is string { Length: > MaxCellLength }) ? [table] : []
                        );
                        return row;
                    });
                await WriteSheetsAsync(table.Name, Names(table), rows).ConfigureAwait(false);
            }

            if (overflowing.Count > 0)
            {
                await WriteSheetsAsync(
                        OverflowName,
                        ["table", "row_id", "column", "position", "text"],
                        tables.Where(overflowing.Contains).SelectMany(table => Overflow(table, rowsOf(table)))
                    )
                    .ConfigureAwait(false);
            }

            await book.FinishAsync().ConfigureAwait(false);
        }
    }

    private static string[] Names(Table table) => [.. table.Keys, .. table.Columns.Select(column => column.Name)];

    private static string Claim(string name, HashSet<string> taken)
    {
        name = string.Concat(
            name.Select(letter =>
                char.IsControl(letter)
                || char.IsSurrogate(letter)
                || @"\/?*[]:'".Contains(letter, StringComparison.Ordinal)
                    ? '_'
                    : letter
            )
        );
        name = string.IsNullOrWhiteSpace(name) ? "_" : name;
        for (int number = 1; ; number++)
        {
            string suffix = number == 1 ? "" : string.Create(CultureInfo.InvariantCulture, $" {number}");
            string unique = name[..Math.Min(name.Length, MaxNameLength - suffix.Length)] + suffix;
            if (taken.Add(unique.ToUpperInvariant()))
            {
                return unique;
            }
        }
    }

    /// <summary>The whole of each text that no cell can hold, in pieces.</summary>
    private static IEnumerable<object?[]> Overflow(Table table, IEnumerable<object?[]> rows) =>
        from row in rows
        from cell in Names(table).Zip(row)
        where cell.Second is string { Length: > MaxCellLength }
        from piece in ((string)cell.Second!).EnumerateRunes().Chunk(MaxCellLength / 2).Index()
        select new object?[] { table.Name, row[0], cell.First, (long)piece.Index, string.Concat(piece.Item) };

    private static DataCell ToCell(object? value) =>
        value switch
        {
            null => default,
            bool truth => new DataCell(truth),
            long whole and >= -MaxExact and <= MaxExact => new DataCell(whole),
            Numeral { Double: { } real } => new DataCell(real),
            string { Length: > MaxCellLength } text => new DataCell(
                Escape(
                    $"{string.Concat(text.EnumerateRunes().Take(200))}… [the whole text is in the sheet {OverflowName}]"
                )
            ),
            _ => new DataCell(Escape(Numeral.TextOf(value)!)),
        };

    // XML cannot hold control characters, so Excel has an escape, which must itself be escaped.
    private static string Escape(string text) => Unwritable().Replace(text, found => $"_x{(int)found.Value[0]:X4}_");

    [GeneratedRegex(@"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex Unwritable();
}
