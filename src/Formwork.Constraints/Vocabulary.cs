using Formwork.Constraints.Masks;

namespace Formwork.Constraints;

/// <summary>
/// A model's tokens, indexed for masking. Build it once per model; any number of threads may share it.
/// </summary>
public sealed class Vocabulary
{
    private readonly byte[] _bytes;
    private readonly int[] _starts;

    /// <summary>Indexes a model's tokens.</summary>
    /// <param name="tokens">
    /// Each token's bytes. An empty one is a special token, never allowed unless it is an end token.
    /// </param>
    /// <param name="endTokens">The tokens that end an answer.</param>
    /// <exception cref="ArgumentException">
    /// A token is null or has more than 1,024 bytes, or an end token is not among the tokens.
    /// </exception>
    public Vocabulary(IReadOnlyList<byte[]> tokens, IReadOnlyList<int> endTokens)
        : this(tokens, endTokens, Limits.MaskCacheBytes) { }

    internal Vocabulary(IReadOnlyList<byte[]> tokens, IReadOnlyList<int> endTokens, long cacheBytes)
    {
        ArgumentNullException.ThrowIfNull(tokens);
        ArgumentNullException.ThrowIfNull(endTokens);
        Count = tokens.Count;
        EndTokens = [.. endTokens.Distinct()];
        foreach (int token in EndTokens)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(token, nameof(endTokens));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(token, Count, nameof(endTokens));
        }

        _starts = new int[Count + 1];
        for (int token = 0; token < Count; token++)
        {
            _starts[token + 1] =
                _starts[token]
                + (
                    IsEndToken(token) ? 0
                    : tokens[token] is { Length: <= Limits.TokenBytes } bytes ? bytes.Length
                    : throw new ArgumentException(
                        $"Token {token} is null or longer than {Limits.TokenBytes} bytes. "
                            + "Give such a token as an empty array.",
                        nameof(tokens)
                    )
                );
        }

        _bytes = new byte[_starts[Count]];
        for (int token = 0; token < Count; token++)
        {
            tokens[token].AsSpan(0, _starts[token + 1] - _starts[token]).CopyTo(_bytes.AsSpan(_starts[token]));
        }

        Index = new TokenIndex(this, cacheBytes);
    }

    /// <summary>The number of tokens.</summary>
    public int Count { get; }

    /// <summary>The number of 32-bit words in a mask.</summary>
    public int MaskLength => (Count + 31) / 32;

    internal int[] EndTokens { get; }

    internal int TotalBytes => _bytes.Length;

    internal TokenIndex Index { get; }

    /// <summary>A token's bytes; none for a special token or an end token.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such token.</exception>
    public ReadOnlySpan<byte> this[int token]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)token, (uint)Count, nameof(token));
            return _bytes.AsSpan(_starts[token], _starts[token + 1] - _starts[token]);
        }
    }

    /// <summary>Whether a token ends an answer.</summary>
    public bool IsEndToken(int token) => EndTokens.AsSpan().Contains(token);

    /// <summary>The fewest tokens that spell a text, or null where the vocabulary cannot spell it.</summary>
    public int[]? Spell(ReadOnlySpan<byte> text)
    {
        // For each position, how few tokens spell the rest, and the first of them. Of equals the longest wins, as in
        // most tokenizers.
        var best = new (int Count, int Token)[text.Length + 1];
        TokenTrie trie = Index.Raw;
        for (int start = text.Length - 1; start >= 0; start--)
        {
            best[start].Count = int.MaxValue;
            for (
                int end = start, node = TokenTrie.Root;
                end < text.Length && (node = trie.Child(trie.Nodes[node], text[end++])) >= 0;

            )
            {
                if (best[end].Count < best[start].Count && trie.OwnTokens(trie.Nodes[node]) is [_, ..] own)
                {
                    // Where a byte has a fallback token beside its usual one, the usual one has the higher number.
                    best[start] = (best[end].Count + 1, Math.Max(own[0], own[^1]));
                }
            }
        }

        if (best[0].Count == int.MaxValue)
        {
            return null;
        }

        int[] tokens = new int[best[0].Count];
        for (int i = 0, position = 0; i < tokens.Length; position += this[tokens[i++]].Length)
        {
            tokens[i] = best[position].Token;
        }

        return tokens;
    }

    /// <summary>Whether some token starts with a text and goes on.</summary>
    internal bool HasTokenLongerThan(ReadOnlySpan<byte> text)
    {
        TokenTrie trie = Index.Raw;
        int node = TokenTrie.Root;
        for (int index = 0; index < text.Length && node >= 0; index++)
        {
            node = trie.Child(trie.Nodes[node], text[index]);
        }

        return node >= 0 && trie.Nodes[node].ChildCount > 0;
    }

    /// <summary>Sets the bit of every token that a text starts with.</summary>
    internal void MarkTokensAt(ReadOnlySpan<byte> text, Span<uint> mask)
    {
        TokenTrie trie = Index.Raw;
        for (
            int index = 0, node = TokenTrie.Root;
            index < text.Length && (node = trie.Child(trie.Nodes[node], text[index])) >= 0;
            index++
        )
        {
            Bits.Set(mask, trie.OwnTokens(trie.Nodes[node]));
        }
    }
}
