using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>A summary of labels: a bit for each ASCII character from 3 up, and three bits for all the rest.</summary>
internal readonly record struct LabelSet(ulong Low, ulong High)
{
    /// <summary>Characters beyond ASCII, finished or not, but for the rare ones.</summary>
    public static LabelSet Beyond => new(1, 0);

    public static LabelSet Quote => new(2, 0);

    /// <summary>
    /// Unfinished escapes, the first control characters, and the spaces beyond ASCII. Without those spaces
    /// in <see cref="Beyond"/>, a pattern's <c>.</c> and <c>\S</c> hold all of it.
    /// </summary>
    public static LabelSet Rare => new(4, 0);

    public static LabelSet Digits => new(0x3FFUL << '0', 0);

    public static LabelSet operator |(LabelSet left, LabelSet right) =>
        new(left.Low | right.Low, left.High | right.High);

    public static LabelSet operator &(LabelSet left, LabelSet right) =>
        new(left.Low & right.Low, left.High & right.High);

    public static LabelSet operator ~(LabelSet set) => new(~set.Low, ~set.High);

    public static LabelSet OfAscii(int character) =>
        character < 64 ? new(1UL << character, 0) : new(0, 1UL << character);

    public static LabelSet Of(int label) =>
        label switch
        {
            >= 3 and < 128 => OfAscii(label),
            Labels.Quote => Quote,
            < 0 => Labels.DecoderOf(label).IsInEscape ? Rare : Beyond,
            _ => label is < 3 or 0x85 or 0x180E || CharClasses.Space.Contains(label) ? Rare : Beyond,
        };

    /// <summary>The summary of a range of characters.</summary>
    public static LabelSet Of(int first, int last)
    {
        LabelSet set = default;
        for (int character = first; character <= last && (character < 128 || !Beyond.IsWithin(set)); character++)
        {
            set |= Of(character);
        }

        return set;
    }

    public bool IsWithin(LabelSet other) => ((Low & ~other.Low) | (High & ~other.High)) == 0;
}
