using System.Text.RegularExpressions;
using Formwork.Extraction.Passages;

namespace Formwork.Extraction.Entries;

/// <summary>Cuts the text under a heading into the entries of its list, by how it is laid out.</summary>
internal static partial class SectionEntries
{
    /// <summary>What stands between two commas is an item only if it is as short as a name.</summary>
    private const int MaxPhraseLength = 100;

    /// <summary>In a longer document, too many short lines look like a heading with a few words under it.</summary>
    private const int MaxPlainDocument = 30_000;

    /// <summary>A longer entry is prose.</summary>
    private const int MaxLength = 2_000;

    /// <summary>A line that is shorter than this share of the longest was not broken for want of room.</summary>
    private const double FullWidth = 0.8;

    /// <summary>Those that are each one object, such as a job or a book.</summary>
    public static List<Range> OfObjects(Section section) =>
        Checked(
            ByMarks(section)
                ?? ByDates(section)
                ?? ByBeginnings(section)
                ?? Cut(section.Lines, line => line.StartsParagraph)
        );

    /// <summary>Those that are each one string. None unless the layout clearly shows a list.</summary>
    public static List<Range> OfStrings(string document, Section section) =>
        Checked(
            ByMarks(section)
                ?? ByBeginnings(section)
                ?? (
                    document.Length <= MaxPlainDocument || section.Start > section.Lines[0].Start
                        ? BySeparators(document, section)
                        : null
                )
                ?? []
        );

    /// <summary>Those that are marked or laid out as entries, whatever they are of.</summary>
    public static List<Range> OfWorks(Section section) => Checked(ByMarks(section) ?? ByBeginnings(section) ?? []);

    private static List<Range> Checked(List<Range> entries) =>
        entries.Count(entry => entry.End.Value - entry.Start.Value > MaxLength) * 4 > entries.Count ? [] : entries;

    private static List<Range> Cut(IReadOnlyList<Line> lines, Func<Line, bool> starts)
    {
        List<Range> entries = [];
        foreach (Line line in lines)
        {
            if (entries.Count == 0 || starts(line))
            {
                entries.Add((line.Start + Mark().Match(line.Text).Length)..line.End);
            }
            else
            {
                entries[^1] = entries[^1].Start..line.End;
            }
        }

        return entries;
    }

    /// <summary>Bullets or numbers. What follows a blank line and has neither is no part of any entry.</summary>
    private static List<Range>? ByMarks(Section section)
    {
        if (Mark().Match(section.Lines[0].Text) is not { Success: true } first)
        {
            return null;
        }

        string kind = Digits().Replace(first.Value, "0");
        bool IsMarked(Line line) => Digits().Replace(Mark().Match(line.Text).Value, "0") == kind;
        HashSet<int> marked =
        [
            .. section.Lines.Where(IsMarked).Select(line => line.Start + Mark().Match(line.Text).Length),
        ];
        return Cut(section.Lines, line => IsMarked(line) || line.StartsParagraph)
            .FindAll(entry => marked.Contains(entry.Start.Value));
    }

    /// <summary>Each entry has a period, as many lines below its start as the first has.</summary>
    private static List<Range>? ByDates(Section section)
    {
        Line[] lines = section.Lines;
        int[] dated = [.. Enumerable.Range(0, lines.Length).Where(index => Period().IsMatch(lines[index].Text))];
        if (dated is not [<= 3 and var first, ..])
        {
            return null;
        }

        // Lines are wrapped, so where entries have paragraphs, those are counted in their place.
        int paragraphs = lines.Take(first + 1).Skip(1).Count(line => line.StartsParagraph);
        HashSet<Line> starts = [];
        foreach ((int index, int previous) in dated.Zip(dated.Prepend(-1)))
        {
            int start = paragraphs == 0 ? index - first : index;
            for (
                int left = paragraphs;
                paragraphs > 0 && start > previous + 1 && (left > 0 || !lines[start].StartsParagraph);
                start--
            )
            {
                left -= lines[start].StartsParagraph ? 1 : 0;
            }

            starts.Add(lines[Mark().IsMatch(lines[index].Text) ? index : Math.Max(start, previous + 1)]);
        }

        return Cut(lines, starts.Contains);
    }

    /// <summary>Each entry ends with a full stop and has a year, as in a list of works.</summary>
    private static List<Range>? ByBeginnings(Section section)
    {
        Line[] lines = section.Lines;
        int width = lines.Max(line => line.Text.Length);
        HashSet<Line> starts = [];
        bool hasYear = false;
        foreach ((Line last, Line line) in lines.Zip(lines.Skip(1)))
        {
            hasYear |= Year().IsMatch(last.Text);
            bool isLikeFirst = ShapeOf(line) && ShapeOf(lines[0]);
            if (
                hasYear
                && last.Text[^1] == '.'
                && (
                    isLikeFirst
                    || (!ShapeOf(lines[0]) && (line.StartsParagraph || last.Text.Length < FullWidth * width))
                )
            )
            {
                starts.Add(line);
                hasYear = false;
            }
        }

        return starts.Count >= 2 && starts.Count * 8 >= lines.Length ? Cut(lines, starts.Contains) : null;
    }

    private static bool ShapeOf(Line line) => NameAndInitial().IsMatch(line.Text);

    /// <summary>Short phrases with semicolons, dots or commas between them, or else a short line each.</summary>
    private static List<Range>? BySeparators(string document, Section section)
    {
        string text = document[section.Start..section.Lines[^1].End].TrimEnd('.');
        string marks =
            text.AsSpan().ContainsAny(";•·|") ? ";•·|"
            : text.Contains(',') ? ","
            : "\n";
        List<Range> phrases = [];
        for (int index = 0, start = 0, depth = 0; index <= text.Length; index++)
        {
            depth +=
                index == text.Length ? 0
                : text[index] == '(' ? 1
                : text[index] == ')' && depth > 0 ? -1
                : 0;
            if (
                index == text.Length
                || (depth == 0 && (marks.Contains(text[index]) || text.AsSpan(index).StartsWith("\n\n")))
            )
            {
                phrases.Add(Line.Trim(document, (section.Start + start)..(section.Start + index)));
                start = index + 1;
            }
        }

        phrases.RemoveAll(phrase => !document[phrase].Any(char.IsLetterOrDigit));
        return phrases.TrueForAll(phrase =>
            document[phrase] is { Length: <= MaxPhraseLength } words && !words.Contains(": ", StringComparison.Ordinal)
        )
            ? phrases
            : null;
    }

    [GeneratedRegex(@"^(?:[•·▪●◦■*–-] ?|\[[0-9]{1,4}\] ?|[0-9]{1,3}[.)] )")]
    private static partial Regex Mark();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(@"\b(?:19|20)[0-9]{2}(?![0-9])")]
    private static partial Regex Year();

    /// <summary>From a year to another or to a word, or a year that ends its line.</summary>
    [GeneratedRegex(@"\b(?:19|20)[0-9]{2}(?: ?[-–—] ?[\p{L}0-9]|\)?$)")]
    private static partial Regex Period();

    [GeneratedRegex(@"^(?:\p{Lu}[\p{L}'’ -]+, \p{Lu}\.|\p{Lu}\. )")]
    private static partial Regex NameAndInitial();
}
