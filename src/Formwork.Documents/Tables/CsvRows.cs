using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>Reads rows whose cells are separated by commas, semicolons, tabs or bars.</summary>
internal static class CsvRows
{
    /// <summary>For a file of one column, whose commas are text. A NUL is refused before the file gets here.</summary>
    private const string NoSeparator = "\0\0";

    private static readonly string[] Separators = ["\t", ";", ",", "|"];

    public static IEnumerable<TableRow> Read(TextFile file, TableOptions options)
    {
        // Excel's way to name the separator.
        string? declared = file.Head.Split('\n', 2)[0].Trim('"')
            is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char separator, ..]
            ? separator.ToString()
            : null;
        return Grid.Read(
            Parse(file.Read, file.Name, declared ?? FindSeparator(file, options)).Skip(declared is null ? 0 : 1),
            line => $"{file.Name}:{line}",
            options,
            hasSeparators: true
        );
    }

    /// <summary>
    /// Whether a text has a header with the sought names among several. Prose may say "text" between commas, so that
    /// counts only in its first line.
    /// </summary>
    public static bool HasHeader(TextFile file, TableOptions options) =>
        Separators.Any(separator =>
            HeaderWidth([.. Sample(file, separator).Take(options.TextFields.Count > 0 ? Limits.HeadRows : 1)], options)
            > 1
        );

    private static string FindSeparator(TextFile file, TableOptions options)
    {
        var samples = Separators.Select(separator => (Separator: separator, Rows: Sample(file, separator))).ToArray();
        var named = samples.MaxBy(sample => HeaderWidth(sample.Rows, options));
        if (HeaderWidth(named.Rows, options) > 1)
        {
            return named.Separator;
        }

        // The right separator gives most rows the same number of cells.
        static int Agreement(GridRow[] rows) =>
            rows.Where(row => row.Cells.Count > 1)
                .CountBy(row => row.Cells.Count)
                .Select(width => width.Value)
                .DefaultIfEmpty()
                .Max();
        var best = samples.MaxBy(sample => Agreement(sample.Rows));
        return Agreement(best.Rows) * 2 > best.Rows.Length && HeaderWidth(best.Rows[..1], options) == 0
            ? best.Separator
            : NoSeparator;
    }

    private static int HeaderWidth(GridRow[] rows, TableOptions options) =>
        rows.FirstOrDefault(row => options.IsHeader(row.Texts))?.Cells.Count ?? 0;

    private static GridRow[] Sample(TextFile file, string separator) =>
        [
            .. Parse(() => new StringReader(file.Head), file.Name, separator)
                .Where(row => row.Filled.Any())
                .Take(Limits.HeadRows),
        ];

    private static IEnumerable<GridRow> Parse(Func<TextReader> open, string name, string separator)
    {
        bool swallowsLines = false;
        using var parser = new CsvParser(
            open(),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = separator,
                IgnoreBlankLines = false,
                MaxFieldSize = Limits.MaxTextLength,
                TrimOptions = TrimOptions.Trim,
                WhiteSpaceChars = [' '],
                ExceptionMessagesContainRawData = false,

                // A stray quote is harmless, as in 5" nail, unless it opens a cell that then runs on over other rows.
                BadDataFound = fault => swallowsLines |= fault.Field.AsSpan().Trim().ContainsAny('\n', '\r'),
            }
        );
        for (int line = 1; Next(parser, $"{name}:{line}"); line = parser.RawRow + 1)
        {
            GridCell[] cells =
            [
                .. parser.Record!.Select(
                    (text, column) =>
                        new GridCell(
                            column,
                            new Cell(
                                "",
                                text.Trim('\uFEFF', '\u001A')
                                    .Replace("\r\n", "\n", StringComparison.Ordinal)
                                    .Replace('\r', '\n')
                            )
                        )
                ),
            ];
            yield return new GridRow(line, cells, swallowsLines ? Unclosed($"{name}:{line}") : null);
            swallowsLines = false;
        }
    }

    private static bool Next(CsvParser parser, string place)
    {
        try
        {
            return parser.Read();
        }
        catch (CsvHelperException)
        {
            throw new TextException(Unclosed(place));
        }
    }

    private static string Unclosed(string place) =>
        $"{place}: A quote in this row is not closed, so its cell takes in the rows after it. "
        + "Close it, and double any quote within a cell.";
}
