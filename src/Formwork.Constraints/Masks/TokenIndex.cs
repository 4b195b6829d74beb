using System.Runtime.CompilerServices;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>
/// All that is worked out about a vocabulary ahead of any schema, and the cache of what is worked out later.
/// </summary>
internal sealed class TokenIndex
{
    /// <summary>Longer tokens are so few that they are tested one by one.</summary>
    private const int MaxIndexedLength = 128;

    private readonly EntryTrie[] _entries;

    /// <summary>For each length, the tokens that add at most so many characters inside a string.</summary>
    private readonly uint[][] _upToLength;

    public TokenIndex(Vocabulary vocabulary, long cacheBytes)
    {
        var endings = new StringEndings.Builder();
        var sequences = new LabelSequences(vocabulary.Count, vocabulary.TotalBytes);
        _entries = Array.ConvertAll(Enum.GetValues<Entry>(), entry => new EntryTrie(
            entry,
            vocabulary,
            endings,
            sequences
        ));
        Endings = endings.Build();
        Raw = BuildRaw(vocabulary, sequences);
        _upToLength = BuildLengths(this[Entry.InString], vocabulary.MaskLength);
        InStringTokens = new uint[vocabulary.MaskLength];
        Bits.Set(InStringTokens, this[Entry.InString].Trie.Tokens);

        Masks = new StateMaskCache(this, cacheBytes);
        EntryTrie between = this[Entry.BetweenValues];
        int[] freeText = between.Child(TokenTrie.Root, '"') is >= 0 and var quote
            ? Masks.Get(between, quote, Automaton.Free, 0).Tokens
            : [];
        BetweenValues = new(between, vocabulary.MaskLength, freeText);
        InScalar = new(this[Entry.InScalar], vocabulary.MaskLength, freeText: []);
    }

    public StringEndings Endings { get; }

    /// <summary>Every token by its bytes, for the rare places that no <see cref="Entry"/> covers.</summary>
    public TokenTrie Raw { get; }

    /// <summary>The tokens that can start inside a string.</summary>
    public uint[] InStringTokens { get; }

    public StateMaskCache Masks { get; }

    public Groundwork BetweenValues { get; }

    public Groundwork InScalar { get; }

    public int LongestToken => Raw.Nodes[TokenTrie.Root].Height;

    /// <summary>The greatest length that <see cref="UpToLength"/> knows.</summary>
    public int IndexedLength => _upToLength.Length - 1;

    public EntryTrie this[Entry entry] => _entries[(int)entry];

    public uint[] UpToLength(int length) => _upToLength[length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TokenTrie BuildRaw(Vocabulary vocabulary, LabelSequences sequences)
    {
        sequences.Clear();
        for (int token = 0; token < vocabulary.Count; token++)
        {
            ReadOnlySpan<byte> bytes = vocabulary[token];
            Span<int> labels = sequences.Reserve(bytes.Length);
            for (int i = 0; i < bytes.Length; i++)
            {
                labels[i] = bytes[i];
            }

            if (!bytes.IsEmpty)
            {
                sequences.Commit(token, bytes.Length);
            }
        }

        var trie = new TokenTrie(sequences, summarises: false);
        trie.ForgetSequences();
        return trie;
    }

    private static uint[][] BuildLengths(EntryTrie inString, int maskLength)
    {
        uint[][] sets = new uint[Math.Min(MaxIndexedLength, (int)inString.Trie.Nodes[TokenTrie.Root].Height) + 1][];
        for (int length = 0; length < sets.Length; length++)
        {
            sets[length] = new uint[maskLength];
        }

        for (int position = 0; position < inString.Lengths.Length; position++)
        {
            if (inString.Lengths[position] < sets.Length)
            {
                Bits.Set(sets[inString.Lengths[position]], inString.Trie.Tokens[position]);
            }
        }

        for (int length = 1; length < sets.Length; length++)
        {
            Bits.AddShared(sets[length], sets[length - 1], sets[length - 1], overwrites: false);
        }

        return sets;
    }
}
