using System.Runtime.CompilerServices;

namespace Formwork.Constraints.Masks;

/// <summary>A token with whitespace outside strings.</summary>
internal readonly record struct SpacedToken(int Token, short Leading, short Longest);

/// <summary>The tokens that can start at one <see cref="Masks.Entry"/>, and what masks need to know of each.</summary>
internal sealed class EntryTrie
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EntryTrie(Entry entry, Vocabulary vocabulary, StringEndings.Builder endings, LabelSequences sequences)
    {
        Entry = entry;
        sequences.Clear();
        List<short> lengths = [];
        List<int> endingNumbers = [];
        List<SpacedToken> spaced = [];
        for (int token = 0; token < vocabulary.Count; token++)
        {
            ReadOnlySpan<byte> bytes = vocabulary[token];
            Span<int> labels = sequences.Reserve(bytes.Length);
            if (bytes.IsEmpty || TokenReading.Read(bytes, entry, labels) is not { } reading)
            {
                continue;
            }

            sequences.Commit(token, reading.LabelCount);
            lengths.Add((short)reading.StringLength);
            endingNumbers.Add(
                reading.EndingStart == 0
                    ? StringEndings.None
                    : endings.NumberOf(labels[reading.EndingStart..reading.LabelCount])
            );
            if (reading.LongestSpaces > 0)
            {
                spaced.Add(new(token, (short)reading.LeadingSpaces, (short)reading.LongestSpaces));
            }
        }

        Trie = new TokenTrie(sequences, summarises: true);
        Lengths = Array.ConvertAll(Trie.Sequences, sequence => lengths[sequence]);
        Endings = Array.ConvertAll(Trie.Sequences, sequence => endingNumbers[sequence]);
        Trie.ForgetSequences();
        Spaced = [.. spaced.OrderByDescending(token => token.Longest)];
    }

    public Entry Entry { get; }

    public TokenTrie Trie { get; }

    /// <summary>For each of the trie's tokens, in its order, the characters that it adds to its first string.</summary>
    public short[] Lengths { get; }

    /// <summary>
    /// For each of them, the number of what follows that string's closing quote, or <see cref="StringEndings.None"/>.
    /// </summary>
    public int[] Endings { get; }

    /// <summary>Those with the longest whitespace first.</summary>
    public SpacedToken[] Spaced { get; }
}
