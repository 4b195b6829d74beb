using System.Buffers;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Python's ways to strip, split and pad a text.</summary>
internal static class Cutting
{
    private static readonly SearchValues<char> LineBreaks = SearchValues.Create(
        "\n\r\v\f\x1c\x1d\x1e\u0085\u2028\u2029"
    );

    /// <summary>Takes whitespace, or any of some characters, off a text's ends.</summary>
    public static Text Strip(Text text, Value? characters, bool left = true, bool right = true)
    {
        string? set = characters?.RequireText().Chars;
        bool IsStripped(int from, int to)
        {
            Meter.Compare(set?.Length ?? 0);
            return set?.AsSpan().Contains(text.Chars.AsSpan(from..to), StringComparison.Ordinal)
                ?? Text.IsSpace(text.Chars[from]);
        }

        int Before(int offset) => offset - (offset > 1 && char.IsSurrogatePair(text.Chars, offset - 2) ? 2 : 1);

        (int start, int end) = (0, text.Length);
        while (left && start < end && IsStripped(start, text.After(start)))
        {
            start = text.After(start);
        }

        while (right && start < end && IsStripped(Before(end), end))
        {
            end = Before(end);
        }

        return text.Slice(start, end);
    }

    /// <param name="text">The text.</param>
    /// <param name="separator">Null for runs of whitespace.</param>
    /// <param name="cuts">The most cuts, or a negative number for any.</param>
    /// <param name="fromEnd">Whether the cuts are counted from the end.</param>
    public static List<Text> Split(Text text, Text? separator, int cuts, bool fromEnd = false)
    {
        if (separator is { Length: 0 })
        {
            throw new RenderingException("A text cannot be split at an empty separator.");
        }

        var parts = new List<Text>();
        (int start, int end) = (0, text.Length);
        for (; ; cuts--)
        {
            while (separator is null && start < end && Text.IsSpace(text.Chars[fromEnd ? end - 1 : start]))
            {
                (start, end) = fromEnd ? (start, end - 1) : (start + 1, end);
            }

            int found =
                cuts == 0 ? -1
                : separator is null ? FindSpace(text, start, end, fromEnd)
                : fromEnd ? text.LastIndexOf(separator, end)
                : text.IndexOf(separator, start);
            if (found < 0)
            {
                break;
            }

            int after = found + (separator?.Length ?? 1);
            parts.Add(fromEnd ? text.Slice(after, end) : text.Slice(start, found));
            (start, end) = fromEnd ? (start, found) : (after, end);
        }

        Meter.Copy(text.Length);
        if (separator is not null || start < end)
        {
            parts.Add(text.Slice(start, end));
        }

        return fromEnd ? [.. Enumerable.Reverse(parts)] : parts;
    }

    public static IEnumerable<Text> Lines(Text text, bool keepsEnds = false)
    {
        for (int start = 0, next; start < text.Length; start = next)
        {
            int end = text.Chars.AsSpan(start).IndexOfAny(LineBreaks) is >= 0 and int found
                ? start + found
                : text.Length;
            next = Math.Min(text.Length, end + (text.Chars.AsSpan(end) is ['\r', '\n', ..] ? 2 : 1));
            Meter.Copy(next - start);
            yield return text.Slice(start, keepsEnds ? next : end);
        }
    }

    public static Text Replace(Text text, Text old, Text replacement, int count)
    {
        if (old.Length > 0)
        {
            return TextBuilder.Join(replacement, Split(text, old, count));
        }

        // The empty text stands before each character, and after the last.
        var result = new TextBuilder();
        foreach ((int index, Value character) in text.Iterate().Append(Text.Empty).Index())
        {
            result.Append(count < 0 || index < count ? replacement : Text.Empty).Append((Text)character);
        }

        return result.ToText();
    }

    /// <summary>Pads on the right for <c>&lt;</c>, on the left for <c>&gt;</c>, and else on both sides.</summary>
    public static Text Pad(Text text, int width, Text fill, char alignment)
    {
        int margin = Math.Max(0, width - text.Count());
        int left = alignment switch
        {
            '<' => 0,
            '>' => margin,
            '^' => margin / 2,
            _ => (margin / 2) + (margin & width & 1),
        };
        return new TextBuilder().Repeat(fill, left).Append(text).Repeat(fill, margin - left).ToText();
    }

    private static int FindSpace(Text text, int start, int end, bool fromEnd)
    {
        for (int passed = 0; passed < end - start; passed++)
        {
            int offset = fromEnd ? end - 1 - passed : start + passed;
            if (Text.IsSpace(text.Chars[offset]))
            {
                return offset;
            }
        }

        return -1;
    }
}
