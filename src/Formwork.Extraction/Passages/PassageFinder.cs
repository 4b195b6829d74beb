using Formwork.Guiding;

namespace Formwork.Extraction.Passages;

/// <summary>Searches one document for the passages that concern a field.</summary>
internal sealed class PassageFinder(string document, IReadOnlyList<int> pageStarts)
{
    /// <summary>A header or a footer is on at least so many pages.</summary>
    private const int LeastRunning = 3;

    /// <summary>A word of a field's description counts this much beside one of its name.</summary>
    private const double OfDescription = 0.4;

    public Line[] Lines { get; } = Line.Split(document);

    /// <summary>
    /// The lines but those that come again and again with other numbers, as a page's header and footer do.
    /// </summary>
    public Line[] Body => field ??= [.. Lines.Where(line => !Running.Contains(line))];

    private HashSet<Line> Running =>
        field ??= [
            .. pageStarts
                .Append(document.Length)
                .Select(LineAt)
                .SelectMany(first => Lines.Take(Math.Max(0, first - 2)..(first + 2)))
                .Distinct()
                .Where(line =>
                    line.Text.Any(char.IsDigit) && line.Cells.Count(cell => line.TextOf(cell).Any(char.IsDigit)) <= 2
                )
                .GroupBy(line => string.Concat(line.Text.Where(char.IsLetter)))
                .Where(same => same.Count() >= Math.Max(LeastRunning, pageStarts.Count / 3))
                .SelectMany(same => same),
        ];

    private ILookup<string, int> Index =>
        field ??= Lines
            .SelectMany(
                (line, number) =>
                    line.Stems.Where(_ => !Running.Contains(line) && !IsInContents(line)).Select(stem => (stem, number))
            )
            .ToLookup(entry => entry.stem, entry => entry.number);

    /// <summary>The first lines, up to a length.</summary>
    public Range Head(int length) => Lines.Length == 0 ? 0..0 : Span(0, length);

    /// <summary>The text with spaces for the headers and footers of its pages.</summary>
    public string WithoutRunningLines()
    {
        char[] text = document.ToCharArray();
        foreach (Line line in Running)
        {
            text.AsSpan(line.Range).Fill(' ');
        }

        return new string(text);
    }

    /// <summary>The lines of the body that a stretch of the text touches.</summary>
    public IEnumerable<Line> LinesOf(Range range) =>
        Lines.Take(LineAt(range.Start.Value)..(LineAt(range.End.Value - 1) + 1)).Where(line => !Running.Contains(line));

    /// <summary>The line that has a place of the text, or the last before it.</summary>
    public int LineAt(int place)
    {
        (int low, int high) = (0, Lines.Length - 1);
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = Lines[middle].Start <= place ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    /// <summary>
    /// The passages with most of a field's rare words, best first. Each starts at a line that has one of those in its
    /// name, or if no line has, in its description.
    /// </summary>
    public IEnumerable<Range> Find(FieldCue cue, int length)
    {
        HashSet<string> openers = cue.Name.Any(Index.Contains) ? cue.Name : cue.Description;
        List<Range> found = [];
        foreach (int first in openers.SelectMany(stem => Index[stem]).Distinct().Order().OrderByDescending(Score))
        {
            Range passage = Span(first, length);
            if (!found.Exists(other => other.Start.Value < passage.End.Value && passage.Start.Value < other.End.Value))
            {
                found.Add(passage);
                yield return passage;
            }
        }

        double Score(int first)
        {
            ArraySegment<Line> lines = new(Lines, first, LastLine(first, length) - first + 1);
            double Weigh(IEnumerable<string> stems) =>
                stems
                    .Where(stem => lines.Any(line => line.Stems.Contains(stem)))
                    .Sum(stem => Math.Log(1 + ((double)Lines.Length / Index[stem].Count())));
            return (Weigh(cue.Name) * (cue.Name.IsSubsetOf(Lines[first].Stems) ? 2 : 1))
                + (OfDescription * Weigh(cue.Description));
        }
    }

    /// <summary>A line of a table of contents has a field's words, and only a page's number for them.</summary>
    private static bool IsInContents(Line line) =>
        line.Cells is [_, .., var last]
        && line.TextOf(last) is { Length: <= 3 } page
        && page.All(char.IsDigit)
        && line.Cells.Count(cell => line.TextOf(cell).All(char.IsDigit) && !cell.Start.Equals(cell.End)) == 1;

    private Range Span(int first, int length) => Lines[first].Start..Lines[LastLine(first, length)].End;

    private int LastLine(int first, int length)
    {
        int last = first;
        while (last + 1 < Lines.Length && Lines[last].End - Lines[first].Start < length)
        {
            last++;
        }

        return last;
    }
}
