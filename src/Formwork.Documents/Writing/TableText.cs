using System.Text;

namespace Formwork.Documents.Writing;

/// <summary>A cell with its text, which may have several lines, and the columns and rows that it spans.</summary>
internal sealed record TableCell(string Text, int Columns = 1, int Rows = 1)
{
    /// <summary>Whether it is only the place of a cell from the row above.</summary>
    public bool ContinuesAbove { get; init; }
}

/// <summary>
/// Writes a table with a line for each row, and every value under its heading. A cell that spans columns is followed
/// by empty ones, and one that spans rows is given in each.
/// </summary>
internal static class TableText
{
    public const string Separator = " | ";

    /// <summary>The most columns that one cell spans, as in a browser.</summary>
    private const int MaxSpan = 1_000;

    /// <summary>A cell of several lines that is longer than this is a column of a page, and no value.</summary>
    private const int MaxValueLength = 1_000;

    public static IEnumerable<string> Rows(IReadOnlyList<IReadOnlyList<TableCell>> rows)
    {
        bool isFrame =
            rows.All(row => row.Count(cell => cell.Text.Length > 0) <= 1)
            && (rows.Count == 1 || rows.All(row => row.Count <= 1));
        var above = new List<(string Text, int RowsLeft)>();
        foreach (IReadOnlyList<TableCell> row in rows)
        {
            var texts = new List<string>();
            void Put(string text, int rowsLeft)
            {
                above.AddRange(above.Count == texts.Count ? [("", 0)] : []);
                above[texts.Count] = (text, rowsLeft);
                texts.Add(text);
            }

            void PassSpanned(bool toEnd)
            {
                while (texts.Count < above.Count && (toEnd || above[texts.Count].RowsLeft > 0))
                {
                    (string text, int rowsLeft) = above[texts.Count];
                    Put(rowsLeft > 0 ? text : "", Math.Max(0, rowsLeft - 1));
                }
            }

            foreach (TableCell cell in row)
            {
                PassSpanned(toEnd: false);
                bool continues = cell.ContinuesAbove && cell.Text.Length == 0 && texts.Count < above.Count;
                Put(
                    continues ? above[texts.Count].Text
                        : IsLayout(cell.Text) ? ""
                        : cell.Text,
                    cell.Rows - 1
                );
                for (int more = Math.Min(cell.Columns, MaxSpan) - 1; more > 0; more--)
                {
                    Put("", cell.Rows - 1);
                }
            }

            PassSpanned(toEnd: true);
            if (row.Any(cell => cell.Text.Length > 0))
            {
                // Pages and resumes are laid out with tables, and such a cell keeps its paragraphs.
                yield return isFrame || row.Any(cell => IsLayout(cell.Text))
                    ? string.Join("\n\n", row.Select(cell => cell.Text).Where(text => text.Length > 0))
                    : Row(texts);
            }
        }
    }

    /// <summary>Some cells on one line.</summary>
    public static string Row(List<string> texts) =>
        string.Join(Separator, texts.Take(texts.FindLastIndex(text => text.Length > 0) + 1).Select(OnOneLine));

    private static bool IsLayout(string text) =>
        text.Contains('\n', StringComparison.Ordinal)
        && (
            text.Length > MaxValueLength
            || (text.StartsWith('#') && text.TrimStart('#').StartsWith(' '))
            || text.Contains("\n#", StringComparison.Ordinal) && text.Contains("# ", StringComparison.Ordinal)
            || text.Split('\n').Count(line => line.Contains(Separator, StringComparison.Ordinal)) > 2
        );

    // Two lines that ran together could read as one value.
    private static string OnOneLine(string text)
    {
        var line = new StringBuilder();
        foreach (
            string part in text.Split(
                ['\n', '\r'],
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            )
        )
        {
            line.Append(
                    line.Length == 0 ? ""
                    : line[^1] is '.' or ',' or ';' or ':' or '!' or '?' ? " "
                    : "; "
                )
                .Append(part);
        }

        return line.Replace('\t', ' ').Replace(Separator, @" \| ").ToString();
    }
}
