using System.Runtime.CompilerServices;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>A token with whitespace outside strings.</summary>
internal readonly record struct SpacedToken(int Token, short Leading, short Longest);

/// <summary>The tokens that can start at one <see cref="Masks.Entry"/>, and what masks need to know of each.</summary>
internal sealed class EntryTrie
{
    /// <summary>Nearly all tokens beyond ASCII have at most this many characters.</summary>
    public const int PlainHeight = 16;

    private readonly int[] _asciiStarts = new int[128];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EntryTrie(Entry entry, Vocabulary vocabulary, StringEndings.Builder endings, LabelSequences sequences)
    {
        Entry = entry;
        sequences.Clear();
        List<short> lengths = [];
        List<int> endingNumbers = [];
        List<SpacedToken> spaced = [];
        List<int>[] escaping = Array.ConvertAll(Enum.GetValues<EscapePlace>(), _ => new List<int>());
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
            if (reading.LastBeforeQuote(labels) is >= 0 and var last)
            {
                BeforeQuote |= CharSummary.Of(last);
            }

            if (reading.EscapeEnd > 0)
            {
                escaping[(int)reading.EscapePlace].Add(token);
            }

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
        Escaping = Array.ConvertAll(escaping, tokens => tokens.ToArray());
        TrieNode root = Trie.Nodes[TokenTrie.Root];
        for (int label = 0; label < _asciiStarts.Length; label++)
        {
            _asciiStarts[label] = Trie.Child(root, label);
        }

        UnusualStarts =
        [
            .. Enumerable
                .Range(root.FirstChild, root.ChildCount)
                .Where(child =>
                    Trie.EdgeLabels[child] >= 128
                    && !(
                        Trie.Nodes[child].Height < PlainHeight
                        && (LabelSet.Of(Trie.EdgeLabels[child]) | Trie.Below[child]).IsWithin(LabelSet.Beyond)
                    )
                ),
        ];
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

    /// <summary>For each <see cref="EscapePlace"/>, the tokens with a needless escape there.</summary>
    public int[][] Escaping { get; }

    /// <summary>The characters that some token has just before it closes its first string.</summary>
    public CharSummary BeforeQuote { get; }

    /// <summary>
    /// Of the root's children beyond ASCII, those that lead to more than short runs of such characters.
    /// </summary>
    public int[] UnusualStarts { get; }

    /// <summary>The child with a label, or a negative number. The root has thousands, and a table for ASCII.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Child(int node, int label) =>
        node == TokenTrie.Root && (uint)label < (uint)_asciiStarts.Length
            ? _asciiStarts[label]
            : Trie.Child(Trie.Nodes[node], label);
}
