using Formwork.Extraction.Passages;
using Formwork.Guiding;

namespace Formwork.Extraction.Entries;

/// <summary>One figure of a row, and what a model is shown of it: a caption, its row's name and its column's.</summary>
internal sealed record Figure(int Column, Range Cell, Excerpt Shown);

/// <summary>
/// A list that lies across a table: one row is named like the list, and each of its figures is an item.
/// </summary>
/// <param name="Table">Tells its table from the others.</param>
/// <param name="Figures">Its figures.</param>
internal sealed record FigureRow(int Table, Figure[] Figures)
{
    /// <summary>The share of a row's name that must be words of the list's name or description.</summary>
    private const double LeastFit = 0.65;

    /// <summary>How many lines above a row its columns' names are looked for.</summary>
    private const int MaxHeight = 60;

    /// <summary>The lines above those that are shown too. They tell what the figures are counted in.</summary>
    private const int CaptionLines = 2;

    private const int MaxCaptionLength = 80;

    /// <summary>Null if no row is named like the list.</summary>
    /// <param name="document">The whole text.</param>
    /// <param name="lines">Its lines.</param>
    /// <param name="list">The list's cue.</param>
    /// <param name="figure">The name of the items' field that takes the figure.</param>
    public static FigureRow? Find(string document, IReadOnlyList<Line> lines, FieldCue list, string figure)
    {
        (int row, double fit) = lines
            .Select((line, index) => (index, Fit(line, list)))
            .DefaultIfEmpty()
            .MaxBy(each => each.Item2);
        if (fit == 0)
        {
            return null;
        }

        // The columns' names are in the nearest run of lines whose first cell is empty.
        int[] above = [.. Enumerable.Range(1, Math.Min(row, MaxHeight)).Select(height => row - height)];
        int[] header =
        [
            .. above
                .SkipWhile(index => !IsOverColumns(lines[index]))
                .TakeWhile(index => IsOverColumns(lines[index]))
                .Order(),
        ];
        IEnumerable<Line> caption = lines
            .Take(Math.Max(0, header.FirstOrDefault() - CaptionLines)..header.FirstOrDefault())
            .Where(line => line.Text.Length <= MaxCaptionLength);
        Excerpt Show(int column) =>
            new(
                document,
                [
                    .. caption.Select(line => ("\n", line.Range)),
                    ("\n", lines[row].Cells[0]),
                    .. header.Select(index => (", ", NameOver(lines[index], column))),
                    ($"\n{figure}: ", lines[row].Cells[column]),
                ]
            );
        return new FigureRow(
            header.FirstOrDefault(row),
            [.. FigureColumns(lines[row]).Select(column => new Figure(column, lines[row].Cells[column], Show(column)))]
        );
    }

    private static bool IsOverColumns(Line line) => line.Cells is [var first, _, ..] && first.Start.Equals(first.End);

    /// <summary>A name that is over several columns stands in the first of them.</summary>
    private static Range NameOver(Line line, int column) =>
        line.Cells.Take(column + 1).LastOrDefault(cell => !cell.Start.Equals(cell.End), line.Cells[0]);

    private static IEnumerable<int> FigureColumns(Line line) =>
        Enumerable
            .Range(1, line.Cells.Length - 1)
            .Where(column =>
                line.TextOf(line.Cells[column]) is var cell && cell.Any(char.IsDigit) && !cell.Any(char.IsLetter)
            );

    private static double Fit(Line line, FieldCue list)
    {
        if (
            !line.Stems.Overlaps(list.Name) && !line.Stems.Overlaps(list.Description)
            || FigureColumns(line).Count() < 2
        )
        {
            return 0;
        }

        string[] label = [.. FieldCue.Stems(line.TextOf(line.Cells[0])).Distinct()];
        int known = label.Count(stem => list.Name.Contains(stem) || list.Description.Contains(stem));
        double named = (double)label.Count(list.Name.Contains) / Math.Max(1, list.Name.Count);
        return known > 0 && known >= LeastFit * label.Length && (named >= 0.5 || known >= 2)
            ? named + ((double)known / label.Length)
            : 0;
    }
}
