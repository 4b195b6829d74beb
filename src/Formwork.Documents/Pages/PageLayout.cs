using System.Text;

namespace Formwork.Documents.Pages;

/// <summary>Puts a page's words in reading order: columns one after the other, and a table row by row.</summary>
internal static class PageLayout
{
    /// <summary>
    /// The narrowest gutter, in type sizes. The widest spaces of justified text are about as wide, but do not line up.
    /// </summary>
    private const double Gutter = 0.75;

    /// <summary>A gap of this many type sizes within a line parts two cells.</summary>
    private const double CellGap = 1.5;

    /// <summary>A step of this many type sizes between lines parts two paragraphs.</summary>
    private const double ParagraphStep = 1.75;

    /// <summary>A step of this many may part a section with columns from one without.</summary>
    private const double SectionStep = 3.5;

    /// <summary>The characters that a line of running text has at least, and a cell seldom.</summary>
    private const int ProseLength = 25;

    // These two bound the work to a multiple of the number of words.
    private const int MaxGutters = 12;
    private const int MaxDepth = 8;

    public static string Write(IEnumerable<Word> words) => Write(words, MaxDepth);

    /// <summary>
    /// Whether two neighbours on a line are in different cells. Numbers that ran together would read as one, so they
    /// need a smaller gap.
    /// </summary>
    public static bool IsCellGap(Word before, Word after) =>
        after.Left - before.Right
        > Math.Max(before.Size, after.Size)
            * (after.IsUnspaced || (char.IsDigit(before.Text[^1]) && char.IsDigit(after.Text[0])) ? Gutter : CellGap);

    private static string Write(IEnumerable<Word> words, int depth)
    {
        Word[][] lines = Lines(words);
        if (depth > 0 && FindColumns(lines) is var (edge, span))
        {
            ILookup<bool, Word> isLeft = lines[span].SelectMany(line => line).ToLookup(word => IsLeft(word, edge));
            IEnumerable<Word>[] blocks =
            [
                lines[..span.Start].SelectMany(line => line),
                isLeft[true],
                isLeft[false],
                lines[span.End..].SelectMany(line => line),
            ];
            if (IsRightToLeft(lines[span].SelectMany(line => line)))
            {
                (blocks[1], blocks[2]) = (blocks[2], blocks[1]);
            }

            return string.Join("\n\n", blocks.Select(block => Write(block, depth - 1)).Where(text => text.Length > 0));
        }

        var text = new StringBuilder();
        foreach ((int index, Word[] line) in lines.Index())
        {
            Word above = lines[Math.Max(index - 1, 0)][0];
            text.Append(
                    index == 0 ? ""
                    : line[0].Baseline - above.Baseline > ParagraphStep * Math.Min(line[0].Size, above.Size) ? "\n\n"
                    : "\n"
                )
                .AppendJoin("", Pieces(line));
        }

        return text.ToString();
    }

    private static Word[][] Lines(IEnumerable<Word> words)
    {
        var lines = new List<List<Word>>();
        foreach (Word word in words.OrderBy(word => word.Baseline).ThenBy(word => word.Left))
        {
            // Half a size allows for a superscript.
            if (
                lines is [.., [Word first, ..] line]
                && word.Baseline - first.Baseline
                    <= 0.5 * Math.Min(1.5 * Math.Min(word.Size, first.Size), Math.Max(word.Size, first.Size))
            )
            {
                line.Add(word);
            }
            else
            {
                lines.Add([word]);
            }
        }

        return [.. lines.Select(line => line.OrderBy(word => word.Left).ToArray())];
    }

    private static IEnumerable<string> Pieces(Word[] line)
    {
        string Between(Word before, Word after) =>
            ((after.Left - before.Right) / Math.Max(before.Size, after.Size)) switch
            {
                // A bullet stands apart from its item, but is no cell.
                _ when IsCellGap(before, after)
                        && (before != line[0] || before.Text.Length > 1 || char.IsLetterOrDigit(before.Text[0])) =>
                    " | ",
                > -0.2 and < 0.04 when before.Order is not null => "",
                _ => " ",
            };
        IEnumerable<string> pieces = line.Zip(line.Skip(1))
            .SelectMany(pair => new[] { Between(pair.First, pair.Second), pair.Second.Text })
            .Prepend(line[0].Text);
        return IsRightToLeft(line) ? pieces.Reverse() : pieces;
    }

    private static bool IsRightToLeft(IEnumerable<Word> words) =>
        words.Sum(word =>
            word.Text.Sum(letter =>
                !char.IsLetter(letter) ? 0
                : PageWords.IsRightToLeft(letter) ? 1
                : -1
            )
        ) > 0;

    // OCR gives whole lines, so nearly any gap between two of them is meant.
    private static double GutterBeside(Word word) => Gutter * word.Size / (word.Order is null ? 2 : 1);

    private static bool IsLeft(Word word, double edge) => word.Left < edge - (0.25 * word.Size);

    /// <summary>The longest run of lines that has columns, and where its right one starts.</summary>
    private static (double Edge, Range Span)? FindColumns(Word[][] lines)
    {
        double[] edges =
        [
            .. lines
                .SelectMany(line =>
                    line.Where((word, index) => index == 0 || word.Left - line[index - 1].Right > GutterBeside(word))
                )
                .CountBy(word => Math.Floor(word.Left))
                .OrderByDescending(edge => edge.Value)
                .ThenBy(edge => edge.Key)
                .Take(MaxGutters)
                .Select(edge => edge.Key),
        ];
        return edges
            .SelectMany(edge =>
                OpenRuns(lines, edge, double.MaxValue)
                    .Union(OpenRuns(lines, edge, SectionStep))
                    .Select(span => (Edge: edge, Span: span))
            )
            .OrderByDescending(run => run.Span.End.Value - run.Span.Start.Value)
            .ThenBy(run => run.Edge)
            .Where(run => AreColumns(lines[run.Span], run.Edge))
            .Cast<(double, Range)?>()
            .FirstOrDefault();
    }

    /// <summary>
    /// The runs of lines that leave a gutter free before an edge, and step down no more than some type sizes.
    /// </summary>
    private static IEnumerable<Range> OpenRuns(Word[][] lines, double edge, double maxStep)
    {
        int start = 0;
        for (int index = 0; index <= lines.Length; index++)
        {
            bool isBlocked =
                index == lines.Length
                || lines[index].Any(word => IsLeft(word, edge) && word.Right > edge + 1 - GutterBeside(word));
            if (
                isBlocked
                || (
                    index > 0
                    && (lines[index][0].Baseline - lines[index - 1][0].Baseline) / lines[index][0].Size > maxStep
                )
            )
            {
                if (index - start >= 3)
                {
                    yield return start..index;
                }

                start = isBlocked ? index + 1 : index;
            }
        }
    }

    // A table has gutters too. What tells columns from it is running text on both sides, or lines that ignore those
    // beside them.
    private static bool AreColumns(Word[][] lines, double edge)
    {
        (Word[] Left, Word[] Right)[] halves =
        [
            .. lines.Select(line =>
                (line.Where(word => IsLeft(word, edge)).ToArray(), line.Where(word => !IsLeft(word, edge)).ToArray())
            ),
        ];
        Word[][] left = [.. halves.Select(line => line.Left).Where(half => half.Length > 0)];
        Word[][] right = [.. halves.Select(line => line.Right).Where(half => half.Length > 0)];
        int fewer = Math.Min(left.Length, right.Length);
        if (fewer < 2)
        {
            return false;
        }

        bool isProse = IsProse(left) && IsProse(right);
        double level =
            halves.Count(line => line is ([.., var before], [var after, ..]) && AreLevel(before, after))
            / (double)fewer;
        bool[] drawn =
        [
            .. left.Concat(right)
                .Select(half => half[0])
                .Where(word => word.Order is not null)
                .OrderBy(word => word.Order)
                .Select(word => IsLeft(word, edge)),
        ];
        if (drawn.Length == 0)
        {
            return (isProse && fewer >= 4) || (level < 0.6 && fewer >= 3);
        }

        // Most programs draw a table by rows, and columns one by one, with perhaps a header and a footer in between.
        int crossings = drawn.Zip(drawn.Skip(1)).Count(pair => pair.First != pair.Second);
        return crossings <= Math.Min(4, 1 + (fewer / 4)) && (isProse || (level < 0.8 && fewer >= 3));
    }

    // Where a form's value stands is known only roughly.
    private static bool AreLevel(Word left, Word right) =>
        (left.Order is null) != (right.Order is null) || Math.Abs(left.Baseline - right.Baseline) < 0.2 * right.Size;

    private static bool IsProse(Word[][] lines)
    {
        static int LongestCell(Word[] line) => string.Concat(Pieces(line)).Split(" | ").Max(cell => cell.Length);
        return lines.Count(line => LongestCell(line) >= ProseLength) * 2 > lines.Length;
    }
}
