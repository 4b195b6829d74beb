using System.Text;

namespace Formwork.Documents.Pages;

/// <summary>Puts a page's words in reading order: columns one after the other, and a table row by row.</summary>
internal static class PageLayout
{
    /// <summary>
    /// A step of this many type sizes between lines may part a section with columns from one without.
    /// </summary>
    private const double SectionStep = 3.5;

    /// <summary>The characters that a line of running text has at least, and a cell seldom.</summary>
    private const int ProseLength = 25;

    // These two bound the work to a multiple of the number of words.
    private const int MaxGutters = 12;
    private const int MaxDepth = 8;

    public static string Write(Word[] words) => Write(Lines(words), MaxDepth);

    private static string Write(Word[][] lines, int depth)
    {
        if (depth == 0 || lines.Length < 3 || FindColumns(lines) is not var (edge, span))
        {
            return LineText.Write(lines);
        }

        Word[] within = [.. lines[span].SelectMany(line => line)];
        Word[][] left = Lines(Array.FindAll(within, word => IsLeft(word, edge)));
        Word[][] right = Lines(Array.FindAll(within, word => !IsLeft(word, edge)));
        (left, right) = LineText.IsRightToLeft(within) ? (right, left) : (left, right);
        Word[][][] blocks = [lines[..span.Start], left, right, lines[span.End..]];
        return string.Join("\n\n", blocks.Select(block => Write(block, depth - 1)).Where(text => text.Length > 0));
    }

    /// <summary>The words line by line, each from left to right. The array is sorted.</summary>
    public static Word[][] Lines(Word[] words)
    {
        Sort(words, word => word.Baseline);
        var lines = new List<Word[]>();
        for (int start = 0, end = 1; start < words.Length; start = end++)
        {
            // Half a size allows for a superscript.
            Word first = words[start];
            while (
                end < words.Length
                && words[end].Baseline - first.Baseline
                    <= 0.5
                        * Math.Min(1.5 * Math.Min(words[end].Size, first.Size), Math.Max(words[end].Size, first.Size))
            )
            {
                end++;
            }

            lines.Add(words[start..end]);
            Sort(lines[^1], word => word.Left);
        }

        return [.. lines];
    }

    // Words mostly come in order already. Those that tie keep their order, so that every run gives the same text.
    private static void Sort(Word[] words, Func<Word, double> key)
    {
        for (int index = 1; index < words.Length; index++)
        {
            if (key(words[index]) < key(words[index - 1]))
            {
                words.OrderBy(key).ToArray().CopyTo(words, 0);
                return;
            }
        }
    }

    // OCR gives whole lines, so nearly any gap between two of them is meant.
    private static double GutterBeside(Word word) => LineText.Gutter * word.Size / (word.Order is null ? 2 : 1);

    private static bool IsLeft(Word word, double edge) => word.Left < edge - (0.25 * word.Size);

    /// <summary>The longest run of lines that has columns, and where its right one starts.</summary>
    private static (double Edge, Range Span)? FindColumns(Word[][] lines)
    {
        var starts = new Dictionary<int, int>();
        foreach (Word[] line in lines)
        {
            for (int index = 0; index < line.Length; index++)
            {
                if (index == 0 || line[index].Left - line[index - 1].Right > GutterBeside(line[index]))
                {
                    int edge = (int)Math.Floor(line[index].Left);
                    starts[edge] = starts.GetValueOrDefault(edge) + 1;
                }
            }
        }

        List<int> edges = [.. starts.Keys];
        edges.Sort((one, other) => starts[one] == starts[other] ? one.CompareTo(other) : starts[other] - starts[one]);
        var runs = new List<OpenRun>();
        foreach (int edge in edges.Take(MaxGutters))
        {
            bool[] areBlocked = Array.ConvertAll(lines, line => IsBlocked(line, edge));
            runs.AddRange(
                OpenRuns(lines, areBlocked, edge, double.MaxValue).Union(OpenRuns(lines, areBlocked, edge, SectionStep))
            );
        }

        OpenRun? best = runs.OrderByDescending(run => run.End - run.Start)
            .ThenBy(run => run.Edge)
            .FirstOrDefault(run => AreColumns(lines.AsSpan(run.Start..run.End), run.Edge));
        return best is null ? null : (best.Edge, best.Start..best.End);
    }

    private static bool IsBlocked(Word[] line, double edge)
    {
        foreach (Word word in line)
        {
            if (IsLeft(word, edge) && word.Right > edge + 1 - GutterBeside(word))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The runs of lines that leave a gutter free before an edge, and step down no more than some type sizes.
    /// </summary>
    private static IEnumerable<OpenRun> OpenRuns(Word[][] lines, bool[] areBlocked, int edge, double maxStep)
    {
        int start = 0;
        for (int index = 0; index <= lines.Length; index++)
        {
            bool isBlocked = index == lines.Length || areBlocked[index];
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
                    yield return new OpenRun(edge, start, index);
                }

                start = isBlocked ? index + 1 : index;
            }
        }
    }

    // A table has gutters too. What tells columns from it is running text on both sides, or lines that ignore those
    // beside them.
    private static bool AreColumns(ReadOnlySpan<Word[]> lines, double edge)
    {
        (List<ArraySegment<Word>> left, List<ArraySegment<Word>> right, int levelLines) = ([], [], 0);
        var drawn = new List<long>();
        foreach (Word[] line in lines)
        {
            int split = 0;
            while (split < line.Length && IsLeft(line[split], edge))
            {
                split++;
            }

            levelLines += split > 0 && split < line.Length && AreLevel(line[split - 1], line[split]) ? 1 : 0;
            AddHalf(left, new(line, 0, split), side: 0);
            AddHalf(right, new(line, split, line.Length - split), side: 1);
        }

        void AddHalf(List<ArraySegment<Word>> halves, ArraySegment<Word> half, int side)
        {
            if (half.Count > 0)
            {
                halves.Add(half);
                if (half[0].Order is { } order)
                {
                    drawn.Add((2L * order) + side);
                }
            }
        }

        int fewer = Math.Min(left.Count, right.Count);
        if (fewer < 2)
        {
            return false;
        }

        double level = levelLines / (double)fewer;
        if (drawn.Count == 0)
        {
            return (level < 0.6 && fewer >= 3) || (fewer >= 4 && IsProse(left) && IsProse(right));
        }

        // Most programs draw a table by rows, and columns one by one, with perhaps a header and a footer in between.
        drawn.Sort();
        int crossings = 0;
        for (int index = 1; index < drawn.Count; index++)
        {
            crossings += (int)((drawn[index] ^ drawn[index - 1]) & 1);
        }

        return crossings <= Math.Min(4, 1 + (fewer / 4))
            && ((level < 0.8 && fewer >= 3) || (IsProse(left) && IsProse(right)));
    }

    // Where a form's value stands is known only roughly.
    private static bool AreLevel(Word left, Word right) =>
        (left.Order is null) != (right.Order is null) || Math.Abs(left.Baseline - right.Baseline) < 0.2 * right.Size;

    private static bool IsProse(List<ArraySegment<Word>> lines)
    {
        var room = new StringBuilder();
        return lines.Count(line => LineText.Cells(line, room).Exists(cell => cell.Text.Length >= ProseLength)) * 2
            > lines.Count;
    }

    private sealed record OpenRun(int Edge, int Start, int End);
}
