using Formwork.Extraction.Passages;
using Formwork.Guiding;

namespace Formwork.Extraction.Entries;

/// <summary>A table whose columns are named like the fields of a list's items.</summary>
/// <param name="Header">Its header.</param>
/// <param name="Rows">Each row's cells by their column, with those of the lines that go on from it.</param>
internal sealed record TableRows(Line Header, List<List<(int Column, Range Cell)>> Rows)
{
    /// <summary>
    /// The other lines that may stand between two rows, such as a page's footer and the next one's head.
    /// </summary>
    private const int MaxGap = 8;

    /// <summary>
    /// A row fills at least this share of the header's columns, and has this share of its cells under them.
    /// </summary>
    private const double LeastFit = 0.6;

    private const int MaxNameWords = 3;

    private const int LeastUnnamedRows = 3;

    public int End => Rows[^1][^1].Cell.End.Value;

    public static List<TableRows> Find(IEnumerable<Line> lines, FieldCue[] fields) =>
        Find(lines, (line, _) => Names(line, fields));

    /// <summary>The tables with the header of the longest one that has columns enough for some fields.</summary>
    public static List<TableRows> FindAny(IEnumerable<Line> lines, int fields) =>
        Find(lines, (line, open) => open is null ? TableHeaders.IsHeader(line) : line.Text == open.Header.Text)
            .Where(table => 2 * Filled(table.Header).Count >= fields)
            .GroupBy(table => table.Header.Text)
            .Where(same => same.Sum(table => table.Rows.Count) >= LeastUnnamedRows)
            .MaxBy(same => same.Sum(table => table.Rows.Count))
            ?.ToList()
        ?? [];

    /// <param name="lines">A text's lines.</param>
    /// <param name="isHeader">Whether a line starts a table, given the one that it would otherwise be in.</param>
    private static List<TableRows> Find(IEnumerable<Line> lines, Func<Line, TableRows?, bool> isHeader)
    {
        List<TableRows> tables = [];
        int gap = int.MaxValue;
        foreach (Line line in lines)
        {
            List<(int Column, Range Cell)> cells = Filled(line);
            if (
                isHeader(
                    line,
                    gap <= MaxGap && (tables[^1].Rows.Count > 0 || tables[^1].IsRow(cells)) ? tables[^1] : null
                )
            )
            {
                tables.Add(new TableRows(line, []));
                gap = 1;
            }
            else if (gap <= MaxGap && tables[^1].IsRow(cells))
            {
                tables[^1].Rows.Add(cells);
                gap = 0;
            }
            else if (gap == 0 && !line.StartsParagraph && cells is [( > 0, _), ..])
            {
                tables[^1].Rows[^1].AddRange(cells);
            }
            else if (gap <= MaxGap)
            {
                gap++;
            }
        }

        return tables.FindAll(table => table.Rows.Count > 0);
    }

    /// <summary>A row as a line for each cell, which starts with its column's name.</summary>
    public Excerpt Show(string document, List<(int Column, Range Cell)> row) =>
        new(document, row.Select(cell => (NameOf(cell.Column) is [_, ..] name ? $"\n{name}: " : "\n", cell.Cell)));

    public string NameOf(int column) => column < Header.Cells.Length ? Header.TextOf(Header.Cells[column]) : "";

    private static List<(int Column, Range Cell)> Filled(Line line) =>
        [.. line.Cells.Index().Where(cell => !cell.Item.Start.Equals(cell.Item.End))];

    private static bool Names(Line line, FieldCue[] fields) =>
        line.Cells.Length > 1
        && TableHeaders.IsHeader(line)
        && line.Cells.Select(cell => FieldCue.Stems(line.TextOf(cell)).ToArray())
            .Where(stems => stems.Length <= MaxNameWords)
            .Select(stems => Array.Find(fields, field => field.Name.Overlaps(stems)))
            .OfType<FieldCue>()
            .Distinct()
            .Count() >= 2;

    private bool IsRow(List<(int Column, Range Cell)> cells) =>
        cells.Count(cell => NameOf(cell.Column).Length > 0) is >= 2 and int named
        && named >= LeastFit * Math.Max(cells.Count, Filled(Header).Count)
        && cells.Any(cell => Header.TextOf(cell.Cell).Any(char.IsLetterOrDigit));
}
