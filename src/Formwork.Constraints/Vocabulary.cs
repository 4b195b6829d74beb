#pragma warning disable CA1822
namespace Formwork.Constraints;

/// <summary>A model's tokens, indexed for masking. Build it once per model; any number of threads may share it.</summary>
public sealed class Vocabulary
{
    /// <summary>Indexes a model's tokens.</summary>
    /// <param name="tokens">Each token's bytes. An empty one is a special token, never allowed unless it is an end token.</param>
    /// <param name="endTokens">The tokens that end an answer.</param>
    public Vocabulary(IReadOnlyList<byte[]> tokens, IReadOnlyList<int> endTokens) => throw new NotImplementedException();

    /// <summary>The number of tokens.</summary>
    public int Count => throw new NotImplementedException();

    /// <summary>The number of 32-bit words in a mask.</summary>
    public int MaskLength => throw new NotImplementedException();

    /// <summary>A token's bytes; none for a special token or an end token.</summary>
    public ReadOnlySpan<byte> this[int token] => throw new NotImplementedException();

    /// <summary>Whether a token ends an answer.</summary>
    public bool IsEndToken(int token) => throw new NotImplementedException();

    /// <summary>The fewest tokens that spell a text, or null where the vocabulary cannot spell it.</summary>
    public int[]? Spell(ReadOnlySpan<byte> text) => throw new NotImplementedException();
}
