using Formwork.Guiding;

namespace Formwork.Extraction.Passages;

/// <summary>A line of a document that is not blank.</summary>
/// <param name="document">The whole text.</param>
/// <param name="range">The line, without the white space around it.</param>
/// <param name="startsParagraph">Whether a blank line, or nothing, comes before it.</param>
internal sealed class Line(string document, Range range, bool startsParagraph)
{
    /// <summary>A longer line is taken as several, so that a passage can be a part of it.</summary>
    private const int MaxLength = 1_000;

    public Range Range => range;

    public int Start => range.Start.Value;

    public int End => range.End.Value;

    public bool StartsParagraph => startsParagraph;

    public string Text => field ??= document[range];

    public HashSet<string> Stems => field ??= [.. FieldCue.Stems(Text)];

    /// <summary>What stands between its bars, as readers write a table's row. An empty cell keeps its place.</summary>
    public Range[] Cells => field ??= FindCells();

    public static Line[] Split(string document)
    {
        List<Line> lines = [];
        bool isAfterBlank = true;
        foreach (Range whole in document.AsSpan().Split('\n'))
        {
            Range rest = Trim(document, whole);
            bool isBlank = rest.Start.Equals(rest.End);
            while (!rest.Start.Equals(rest.End))
            {
                int end = FindEnd(document, rest);
                lines.Add(new Line(document, Trim(document, rest.Start..end), isAfterBlank));
                (rest, isAfterBlank) = (Trim(document, end..rest.End), false);
            }

            isAfterBlank = isBlank;
        }

        return [.. lines];
    }

    public static Range Trim(string document, Range range)
    {
        ReadOnlySpan<char> text = document.AsSpan(range);
        int start = range.End.Value - text.TrimStart().Length;
        return start..(start + text.Trim().Length);
    }

    public string TextOf(Range cell) => document[cell];

    private static int FindEnd(string document, Range rest)
    {
        int most = rest.Start.Value + MaxLength;
        return rest.End.Value <= most ? rest.End.Value
            : document.AsSpan(rest.Start..most).LastIndexOf(' ') is > 0 and int space ? rest.Start.Value + space
            : char.IsLowSurrogate(document[most]) ? most - 1
            : most;
    }

    private Range[] FindCells()
    {
        List<Range> cells = [];
        foreach (Range cell in Text.AsSpan().SplitAny('|', '\t'))
        {
            cells.Add(Trim(document, (Start + cell.Start.Value)..(Start + cell.End.Value)));
        }

        return [.. cells];
    }
}
