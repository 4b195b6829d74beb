using System.Text.RegularExpressions;
using Formwork.Extraction.Passages;
using Formwork.Guiding;

namespace Formwork.Extraction.Entries;

/// <summary>A heading, and the lines under it.</summary>
/// <param name="Heading">The heading's words.</param>
/// <param name="IsMarked">Whether it is in capitals or has a number sign before it, and so is surely a heading.</param>
/// <param name="Start">Where the text under it starts, which may be in the heading's own line.</param>
/// <param name="Lines">The lines that have that text.</param>
internal sealed partial record Section(string Heading, bool IsMarked, int Start, Line[] Lines)
{
    /// <summary>The share of a heading that must be words of a list's name or description.</summary>
    private const double LeastFit = 0.5;

    private const int MaxHeadingLength = 70;

    /// <summary>A line with no mark of a heading is taken for one only if it has at most so many words.</summary>
    private const int MaxPlainWords = 3;

    /// <summary>The sections of some lines. One with a marked heading takes in those with plain ones.</summary>
    public static IEnumerable<Section> Find(IReadOnlyList<Line> lines)
    {
        for (int index = 0; index < lines.Count; index++)
        {
            Line line = lines[index];
            if (Label().Match(line.Text) is { Success: true } label)
            {
                Line[] paragraph =
                [
                    line,
                    .. After(index).TakeWhile(next => !next.StartsParagraph && !Label().IsMatch(next.Text)),
                ];
                yield return new Section(label.Groups[1].Value, IsMarked: false, line.Start + label.Length, paragraph);
            }
            else if (IsMarkedHeading(line) is var isMarked && (isMarked || IsPlainHeading(line)))
            {
                Line[] under =
                [
                    .. After(index).TakeWhile(next => !IsMarkedHeading(next) && (isMarked || !IsPlainHeading(next))),
                ];
                if (under.Length > 0)
                {
                    yield return new Section(line.Text, isMarked, under[0].Start, under);
                }
            }
        }

        IEnumerable<Line> After(int index) => lines.Skip(index + 1);
    }

    /// <summary>More than 0 if its heading names a list, and more the better it does.</summary>
    public double Fit(FieldCue list)
    {
        string[] stems = [.. FieldCue.Stems(Heading).Distinct()];
        int named = stems.Count(list.Name.Contains);
        int known = named + stems.Count(list.Description.Contains);
        return known > 0 && known >= LeastFit * stems.Length && (named > 0 || IsMarked)
            ? (double)(known + named) / stems.Length
            : 0;
    }

    private static bool MayHead(Line line) =>
        line.Text.Length <= MaxHeadingLength && line.Cells.Length == 1 && line.Text[^1] is not ('.' or ',' or ';');

    private static bool IsMarkedHeading(Line line) =>
        MayHead(line) && (line.Text[0] == '#' || (Capitals().IsMatch(line.Text) && !line.Text.Any(char.IsLower)));

    private static bool IsPlainHeading(Line line) =>
        MayHead(line)
        && line.StartsParagraph
        && line.Text.Count(character => character == ' ') < MaxPlainWords
        && Title().IsMatch(line.Text);

    [GeneratedRegex(@"^(\p{Lu}[\p{L} ]{2,24})(?:: |—| — )(?=\S)")]
    private static partial Regex Label();

    [GeneratedRegex(@"^(?:[0-9.]+ )?\p{Lu}{3}(?:[\p{Lu} &/,'’-]){3,}(?:\(.*\))?:?$")]
    private static partial Regex Capitals();

    [GeneratedRegex(@"^(?:[0-9.]+ )?\p{Lu}[\p{L} &/-]{3,}:?$")]
    private static partial Regex Title();
}
