namespace Formwork.Extraction.Passages;

/// <summary>
/// Finds the header of the table that a line is in, so that a part which starts there can be shown it.
/// </summary>
internal static class TableHeaders
{
    /// <summary>
    /// The lines without cells that a table may run across, such as a page's footer and the next one's head.
    /// </summary>
    private const int MaxGap = 8;

    /// <summary>The first line of its table that has as many cells and no figure. Null for that line itself.</summary>
    public static Line? Above(Line[] lines, int row)
    {
        Line? header = null;
        int cells = lines[row].Cells.Length;
        for (int index = row - 1, gap = 0; cells > 1 && index >= 0 && gap <= MaxGap; index--)
        {
            Line line = lines[index];
            gap = line.Cells.Length == cells ? 0 : gap + (line.Cells.Length > 1 ? 0 : 1);
            header = line.Cells.Length == cells && IsHeader(line) ? line : header;
        }

        return header;
    }

    public static bool IsHeader(Line line) =>
        line.Cells.Select(line.TextOf).Where(cell => cell.Length > 0).ToArray() is [_, _, ..] cells
        && cells.All(cell => cell.Any(char.IsLetter) || !cell.Any(char.IsDigit));
}
