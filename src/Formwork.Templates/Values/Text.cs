using System.Text;

namespace Formwork.Templates.Values;

/// <summary>
/// A string that knows which of its characters are trusted. Offsets here count UTF-16 units; a template sees code
/// points, as in Python.
/// </summary>
/// <param name="chars">The characters.</param>
/// <param name="turns">The offsets at which the origin changes, in order. The text starts as trusted.</param>
internal sealed class Text(string chars, int[] turns) : Value
{
    private static readonly int[] FromStart = [0];

    public static Text Empty { get; } = Trusted("");

    public string Chars => chars;

    public int Length => chars.Length;

    /// <summary>
    /// Whether it came from <c>safe</c> or <c>escape</c>. What is added to such a text is HTML-escaped.
    /// </summary>
    public bool IsMarkup { get; private init; }

    public override string TypeName => "str";

    public override bool IsTrue => chars.Length > 0;

    private bool HasSurrogates
    {
        get
        {
            Meter.Compare(Length);
            return chars.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');
        }
    }

    public static Text Trusted(string chars) => new(chars, []);

    public static Text Untrusted(string chars) => new(chars, chars.Length == 0 ? [] : FromStart);

    /// <summary>What Python's <c>isspace</c> accepts.</summary>
    public static bool IsSpace(char character) => char.IsWhiteSpace(character) || character is >= '\x1c' and <= '\x1f';

    public Text AsMarkup(bool isMarkup = true) =>
        isMarkup == IsMarkup ? this : new(chars, turns) { IsMarkup = isMarkup };

    public Text Slice(int start, int end) =>
        start == 0 && end == Length ? this : new TextBuilder().Append(this, start, end).ToText().AsMarkup(IsMarkup);

    /// <summary>The stretches of one origin between two offsets.</summary>
    public IEnumerable<(int Start, int End, bool IsTrusted)> Stretches(int start, int end)
    {
        int found = Array.BinarySearch(turns, start);
        for (int next = found >= 0 ? found + 1 : ~found; start < end; next++)
        {
            int stop = next < turns.Length ? Math.Min(turns[next], end) : end;
            yield return (start, stop, next % 2 == 0);
            start = stop;
        }
    }

    public IEnumerable<(string Chars, bool IsTrusted)> Runs() =>
        Stretches(0, Length).Select(run => (chars[run.Start..run.End], run.IsTrusted));

    /// <summary>Replaces each code point, in order, with characters of the same origin. Null keeps it.</summary>
    public Text Map(Func<int, string?> replace)
    {
        Meter.Spend(Length / 4);
        var result = new TextBuilder();
        foreach ((int start, int end, bool isTrusted) in Stretches(0, Length))
        {
            int kept = start;
            for (int offset = start, next; offset < end; offset = next)
            {
                next = Math.Min(end, After(offset));
                if (replace(next == offset + 2 ? char.ConvertToUtf32(chars, offset) : chars[offset]) is { } replacement)
                {
                    result.Append(chars.AsSpan(kept..offset), isTrusted).Append(replacement, isTrusted);
                    kept = next;
                }
            }

            result.Append(chars.AsSpan(kept..end), isTrusted);
        }

        return result.ToText().AsMarkup(IsMarkup);
    }

    /// <summary>Other characters that were made of all of these, and so are trusted only if all of these are.</summary>
    public Text Derive(string made) => new TextBuilder().Append(made, isTrusted: turns.Length == 0).ToText();

    public int IndexOf(Text part, int start)
    {
        int found = chars.IndexOf(part.Chars, start, StringComparison.Ordinal);
        ChargeSearch((found < 0 ? Length : found) - start, part);
        return found;
    }

    /// <summary>The last occurrence that ends at or before an offset.</summary>
    public int LastIndexOf(Text part, int end)
    {
        int found = chars.AsSpan(0, end).LastIndexOf(part.Chars, StringComparison.Ordinal);
        ChargeSearch(end - Math.Max(found, 0), part);
        return found;
    }

    /// <summary>The offset after the code point at an offset.</summary>
    public int After(int offset) => offset + (char.IsSurrogatePair(chars, offset) ? 2 : 1);

    /// <summary>The code points from one index to another.</summary>
    public Text Points(int start, int end) => Slice(OffsetOf(start), OffsetOf(end));

    public override IEnumerable<Value> Iterate()
    {
        for (int offset = 0; offset < Length; offset = After(offset))
        {
            yield return Slice(offset, After(offset)).AsMarkup(false);
        }
    }

    public override int Count()
    {
        if (!HasSurrogates)
        {
            return Length;
        }

        Meter.Copy(Length);
        int count = 0;
        foreach (Rune _ in chars.EnumerateRunes())
        {
            count++;
        }

        return count;
    }

    private static void ChargeSearch(long passed, Text part) =>
        Meter.Compare((passed * (1 + (part.Length / 64))) + part.Length);

    private int OffsetOf(int index)
    {
        if (!HasSurrogates)
        {
            return Math.Min(index, Length);
        }

        int offset = 0;
        for (; index > 0 && offset < Length; index--)
        {
            offset = After(offset);
        }

        Meter.Copy(offset);
        return offset;
    }
}
