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
