using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>
/// The edges of a decoded trie. Outside strings a label is a byte. Inside, it is a code point, however it was spelt,
/// or one of the negative labels here, which sort first.
/// </summary>
internal static class Labels
{
    /// <summary>The quote that closes a string.</summary>
    public const int Quote = int.MinValue;

    /// <summary>A character that the token begins and does not finish. Only a token's last label can be one.</summary>
    public static int Unfinished(CharDecoder decoder) => Quote + decoder.Packed;

    public static CharDecoder DecoderOf(int unfinished) => CharDecoder.Unpack(unfinished - Quote);
}

/// <summary>A summary of labels: a bit for each ASCII character from 2 up, and one each for quotes and for all else.</summary>
internal readonly record struct LabelSet(ulong Low, ulong High)
{
    public static LabelSet Other => new(1, 0);

    public static LabelSet Quote => new(2, 0);

    public static LabelSet Digits => new(0x3FFUL << '0', 0);

    public static LabelSet operator |(LabelSet left, LabelSet right) => new(left.Low | right.Low, left.High | right.High);

    public static LabelSet Of(int label) => label == Labels.Quote ? Quote : label is < 2 or >= 128 ? Other : label < 64 ? new(1UL << label, 0) : new(0, 1UL << label);

    public bool IsWithin(LabelSet other) => ((Low & ~other.Low) | (High & ~other.High)) == 0;
}
