using System.Collections.Frozen;
using System.Text;
using Formwork.Text;

namespace Formwork.Documents.Writing;

/// <summary>
/// Takes out the differences that a reader cannot see but a model and a query can: accents that are saved apart from
/// their letters, spaces that do not break, and spaces at the end of a line.
/// </summary>
internal static class TidyText
{
    /// <summary>The program has no ICU, and so no <see cref="string.Normalize()"/>.</summary>
    private static readonly Lazy<FrozenDictionary<(char Letter, char Mark), char>> Compositions = new(() =>
    {
        using var table = new StreamReader(typeof(TidyText).Assembly.GetManifestResourceStream("Compositions.txt")!);
        return table
            .ReadToEnd()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(line => line[1..].Chunk(2).Select(pair => KeyValuePair.Create((pair[0], line[0]), pair[1])))
            .ToFrozenDictionary();
    });

    public static Document Of(Document document)
    {
        var text = new StringBuilder(document.Text.Length);
        var starts = new List<int>();
        int read = 0;
        foreach (int start in document.PageStarts)
        {
            starts.Add(Append(text, document.Text.AsSpan(read..start)).Length);
            read = start;
        }

        return document with
        {
            Text = Append(text, document.Text.AsSpan(read)).ToString().TrimEnd(),
            PageStarts = starts,
        };
    }

    private static StringBuilder Append(StringBuilder text, ReadOnlySpan<char> more)
    {
        while (!more.IsEmpty)
        {
            // Most of a text is plain ASCII, which is copied in runs.
            int plain = more.IndexOfAnyExceptInRange(' ', '~') is >= 0 and int end ? end : more.Length - 1;
            char character = more[plain];
            text.Append(more[..plain]);
            more = more[(plain + 1)..];
            while (character == '\n' && text.Length > 0 && text[^1] is ' ' or '\t')
            {
                text.Length--;
            }

            if (character >= '\u0300' && text.Length > 0 && Compose(text[^1], character) is { } joined)
            {
                text[^1] = joined;
            }
            else
            {
                text.Append(character is '\u00A0' or '\u202F' or '\u2007' ? ' ' : character);
            }
        }

        return text;
    }

    private static char? Compose(char letter, char mark) =>
        (char?)Hangul.Compose(letter, mark)
        ?? (Compositions.Value.TryGetValue((letter, mark), out char joined) ? joined : null);
}
