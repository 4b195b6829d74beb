using System.Buffers;
using System.Collections.Frozen;
using System.Text;

namespace Formwork.Documents.Pages;

/// <summary>
/// Makes whole the words that are broken at the end of a line. Whether the hyphen is the word's own is judged by how
/// the document writes it elsewhere.
/// </summary>
internal static class Hyphens
{
    /// <summary>English words that are far more often the first half of a compound than of a broken word.</summary>
    private static readonly FrozenSet<string> Starts = (
        "self well non full part cross high low long short third half ex all end real year hands one two three four "
        + "five large small user open first second fast data"
    )
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>Words that are the second half of a compound, and of hardly any other word.</summary>
    private static readonly FrozenSet<string> Ends = "based driven level oriented related specific term time scale free"
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>After these the hyphen stands for a part that is spared, as in "pre- and post-war".</summary>
    private static readonly FrozenSet<string> Conjunctions = "and or und oder bzw og och eller"
        .Split(' ')
        .ToFrozenSet(StringComparer.Ordinal);

    private static readonly SearchValues<char> Spaces = SearchValues.Create(" \n");

    public static void Join(string[] pages)
    {
        var words = new Lazy<HashSet<string>>(() => WordsOf(pages));
        for (int index = 0; index < pages.Length; index++)
        {
            pages[index] = Join(pages[index], words);
        }
    }

    /// <summary>The lines of a table's cell as one. There a hyphen at a line's end is seldom a typesetter's.</summary>
    public static string OnOneLine(IEnumerable<string> lines) =>
        lines.Aggregate((text, line) => text is [.., not ' ', '-'] ? text + line : $"{text} {line}");

    private static string Join(string page, Lazy<HashSet<string>> words)
    {
        var text = new StringBuilder();
        int done = 0;
        for (
            int hyphen = 0;
            (hyphen = page.AsSpan(hyphen).IndexOfAny('-', '\u2010') is >= 0 and int step ? hyphen + step : -1) >= 0;
            hyphen++
        )
        {
            // Lines that stand far apart, and the end of a column, look like a paragraph's end.
            int next = hyphen + (page.AsSpan(hyphen + 1).StartsWith("\n\n") ? 3 : 2);
            if (
                hyphen <= done
                || next >= page.Length
                || page[hyphen + 1] != '\n'
                || !char.IsLetter(page[hyphen - 1])
                || !char.IsLetter(page[next])
            )
            {
                continue;
            }

            int start = page.AsSpan(0, hyphen).LastIndexOfAny(Spaces) + 1;
            int end = page.AsSpan(next).IndexOfAny(Spaces) is >= 0 and int length ? next + length : page.Length;
            int lineStart = page.LastIndexOf('\n', hyphen) + 1;
            bool isInTable =
                page.AsSpan(lineStart..hyphen).Contains(" | ", StringComparison.Ordinal)
                || page.AsSpan(end).StartsWith(" | ");
            if (!isInTable && IsOwn(page[start..hyphen], page[next..end], words.Value) is { } isOwn)
            {
                text.Append(page, done, hyphen - done).Append(isOwn ? "-" : "").Append(page, next, end - next);
                text.Append(end < page.Length && page[end] == ' ' ? "\n" : "");
                done = end < page.Length && page[end] == ' ' ? end + 1 : end;
            }
        }

        return done == 0 ? page : text.Append(page, done, page.Length - done).ToString();
    }

    /// <summary>Whether the hyphen between two halves belongs to the word, or null if they are no one word.</summary>
    private static bool? IsOwn(string before, string after, HashSet<string> words)
    {
        string first = new([.. before.Reverse().TakeWhile(char.IsLetter).Reverse()]);
        string second = new([.. after.TakeWhile(char.IsLetter)]);
        if (words.Contains(first + second) != words.Contains($"{first}-{second}"))
        {
            return !words.Contains(first + second);
        }

        bool isAddress = (before + after).AsSpan().ContainsAny('@', '/');
        bool isShouted = first.Length > 1 && second.Length > 1 && (first + second).All(char.IsUpper);
        return Conjunctions.Contains(second) ? null
            : isAddress || first.Length == 1 || (char.IsUpper(second[0]) && !isShouted) ? true
            : Starts.Contains(first)
                || Ends.Contains(second)
                || (first.Length > 1 && first.All(char.IsUpper) && !isShouted)
                || (first.Length > 3 && second.Length > 3 && words.Contains(first) && words.Contains(second))
                || (first.Length < 4 && before.EndsWith($"-{first}", StringComparison.Ordinal) && words.Contains(first))
                || (
                    second.Length < 4
                    && after.StartsWith($"{second}-", StringComparison.Ordinal)
                    && words.Contains(second)
                );
    }

    /// <summary>The words, and pairs of words with a hyphen, that stand whole on a line.</summary>
    private static HashSet<string> WordsOf(string[] pages)
    {
        var words = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> spans = words.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (string page in pages)
        {
            for (int start = 0, end = 0, previous = 0; start < page.Length; start = ++end)
            {
                while (end < page.Length && char.IsLetter(page[end]))
                {
                    end++;
                }

                ReadOnlySpan<char> before = page.AsSpan(0, start);
                if (
                    end > start
                    && !page.AsSpan(end).StartsWith("-\n")
                    && !before.EndsWith("-\n")
                    && !before.EndsWith("-\n\n")
                )
                {
                    spans.Add(page.AsSpan(start..end));
                    spans.Add(page.AsSpan((before.EndsWith('-') ? previous : start)..end));
                }

                previous = start;
            }
        }

        return words;
    }
}
