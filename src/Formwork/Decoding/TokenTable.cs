using System.Buffers;
using Formwork.Constraints;

namespace Formwork.Decoding;

/// <summary>What decoding works out once about a vocabulary.</summary>
internal sealed class TokenTable
{
    public TokenTable(Vocabulary vocabulary)
    {
        Vocabulary = vocabulary;
        TextMask = new uint[vocabulary.MaskLength];
        var singles = new List<byte>();
        for (int token = 0; token < vocabulary.Count; token++)
        {
            ReadOnlySpan<byte> bytes = vocabulary[token];
            LongestToken = Math.Max(LongestToken, bytes.Length);
            if (bytes.Length == 1)
            {
                singles.Add(bytes[0]);
            }

            if (bytes.Length > 0 || vocabulary.IsEndToken(token))
            {
                TextMask[token / 32] |= 1u << (token % 32);
            }
        }

        SingleBytes = SearchValues.Create([.. singles]);
    }

    public Vocabulary Vocabulary { get; }

    /// <summary>The tokens that plain text may have: all but the markers.</summary>
    public uint[] TextMask { get; }

    /// <summary>The bytes that are a token on their own.</summary>
    public SearchValues<byte> SingleBytes { get; }

    private int LongestToken { get; }

    /// <summary>The tokens of plain text, and one marker if there is one.</summary>
    public uint[] TextMaskWith(int? marker)
    {
        if (marker is not int token)
        {
            return TextMask;
        }

        uint[] mask = [.. TextMask];
        mask[token / 32] |= 1u << (token % 32);
        return mask;
    }

    /// <summary>The most bytes that some tokens can spell.</summary>
    public int MaxBytes(int tokens) => (int)Math.Min((long)tokens * LongestToken, int.MaxValue / 2);
}
