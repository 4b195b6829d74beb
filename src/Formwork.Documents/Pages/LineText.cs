using System.Text;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Pages;

/// <summary>Writes lines of words as text, with <c> | </c> between cells.</summary>
internal static class LineText
{
    /// <summary>
    /// The narrowest gutter, in type sizes. The widest spaces of justified text are about as wide, but do not line up.
    /// </summary>
    public const double Gutter = 0.75;

    /// <summary>A gap of this many type sizes within a line parts two cells.</summary>
    private const double CellGap = 1.5;

    /// <summary>A step of this many type sizes between lines parts two paragraphs.</summary>
    private const double ParagraphStep = 1.75;

    /// <summary>
    /// Whether two neighbours on a line are in different cells. Numbers that ran together would read as one, so they
    /// need a smaller gap. A form's row of boxes has a line between every two letters.
    /// </summary>
    public static bool IsCellGap(Word before, Word after) =>
        (after.RuledAt > before.Right - 0.1 && before.Text.Length + after.Text.Length > 2)
        || after.Left - before.Right
            > Math.Max(before.Size, after.Size)
                * (
                    after.IsUnspaced || (char.IsDigit(before.Text[^1]) && char.IsDigit(after.Text[0]))
                        ? Gutter
                        : CellGap
                );

    public static bool IsRightToLeft(IEnumerable<Word> words) =>
        words.Any(word => Bidi.HasRightToLeft(word.Text)) && words.Sum(word => Bidi.Leaning(word.Text)) > 0;

    public static string Write(Word[][] lines)
    {
        var text = new StringBuilder();
        List<LineCell>[] cells = Array.ConvertAll(lines, line => Cells(line, text));
        if (cells.Any(line => line.Exists(cell => Bidi.HasRightToLeft(cell.Text))))
        {
            bool isRightToLeft = IsRightToLeft(lines.SelectMany(line => line));
            cells = [.. cells.Select(line => InWrittenOrder(line, isRightToLeft))];
        }

        text.Clear();
        foreach ((int index, string[] row) in TableColumns.Align(cells).Index())
        {
            (Word first, Word above) = (lines[index][0], lines[Math.Max(index - 1, 0)][0]);
            bool isApart = first.Baseline - above.Baseline > ParagraphStep * Math.Min(first.Size, above.Size);
            text.Append(
                    index == 0 ? ""
                    : isApart ? "\n\n"
                    : "\n"
                )
                .AppendJoin(TableText.Separator, row);
        }

        return text.ToString();
    }

    /// <param name="line">Words from left to right.</param>
    /// <param name="text">Room to work in.</param>
    public static List<LineCell> Cells(ReadOnlySpan<Word> line, StringBuilder text)
    {
        var cells = new List<LineCell>();
        text.Clear().Append(line[0].Text);
        int start = 0;
        for (int index = 1; index < line.Length; index++)
        {
            (Word before, Word after) = (line[index - 1], line[index]);
            double gap = (after.Left - before.Right) / Math.Max(before.Size, after.Size);
            bool startsAmount =
                after.Text is "$" or "£"
                && line[^1].Text != after.Text
                && IsCellGap(after, line[index + 1])
                && Leads(after, line[index + 1], isFirst: false);
            if (
                startsAmount
                || (IsCellGap(before, after) && !(index == start + 1 && Leads(before, after, isFirst: index == 1)))
            )
            {
                cells.Add(new LineCell(text.ToString(), line[start].Left, before.Right));
                text.Clear();
                start = index;
            }
            else if (
                gap is <= -0.2 or >= 0.04
                || before.Order is null
                || after.Order is null
                || !AreAlike(before, after)
            )
            {
                text.Append(' ');
            }

            text.Append(after.Text);
        }

        cells.Add(new LineCell(text.ToString(), line[start].Left, line[^1].Right));
        return cells;
    }

    // A bullet stands apart from its item, and in accounts a currency's sign from its amount, but neither is a cell.
    private static bool Leads(Word sign, Word next, bool isFirst) =>
        sign.Text is [var only]
        && (
            only is '$' or '€' or '£' or '¥'
                ? next.Text[0] is (>= '0' and <= '9') or '(' or '-' or '—' or '–' or '.' && next.RuledAt is null
                : isFirst && !char.IsLetterOrDigit(only) && only != '#' && next.Left - sign.Right < 4 * next.Size
        );

    // Pieces that touch are one word, unless one is a note's mark that was drawn later.
    private static bool AreAlike(Word before, Word after) =>
        Math.Abs(before.Baseline - after.Baseline) < 0.1 * after.Size;

    private static List<LineCell> InWrittenOrder(List<LineCell> line, bool isRightToLeft)
    {
        line = line.ConvertAll(cell =>
            cell with
            {
                Text = Bidi.Reverse(cell.Text, isRightToLeft || Bidi.Leaning(cell.Text) > 0),
            }
        );
        return isRightToLeft
            ? [.. line.Select(cell => new LineCell(cell.Text, -cell.Right, -cell.Left)).Reverse()]
            : line;
    }
}
