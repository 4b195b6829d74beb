using System.Runtime.CompilerServices;

namespace Formwork.Constraints.Masks;

/// <summary>A node of a <see cref="TokenTrie"/>.</summary>
internal struct TrieNode
{
    public int FirstChild;
    public int ChildCount;

    /// <summary>
    /// The node's own tokens are from <see cref="TokenStart"/> to <see cref="OwnEnd"/>; those below it follow, up to
    /// <see cref="TokenEnd"/>.
    /// </summary>
    public int TokenStart;
    public int OwnEnd;
    public int TokenEnd;

    /// <summary>The most labels that lie below it.</summary>
    public short Height;

    /// <summary>Whether its first child has a negative label.</summary>
    public bool HasSpecialChild;

    /// <summary>Whether a <see cref="Labels.Quote"/> lies anywhere below it.</summary>
    public bool HasQuoteBelow;
}

/// <summary>
/// A flat, immutable trie from sequences of labels to token numbers. The children of a node lie side by side in the
/// order of their labels, and the tokens of a subtree lie side by side too, so a subtree is taken without being walked.
/// </summary>
/// <remarks>
/// It is built once, as a program starts, so its loops are optimised at once and not when they are found to be hot.
/// </remarks>
internal sealed class TokenTrie
{
    public const int Root = 0;

    /// <summary>Up to this many children, one vector scan is quicker than halving.</summary>
    private const int ChildrenWorthScanning = 160;

    private readonly int[] _pool;
    private readonly int[] _starts;
    private int _nodeCount = 1;

    /// <param name="sequences">The label sequences and the token of each.</param>
    /// <param name="summarises">Whether to keep <see cref="Below"/>.</param>
    public TokenTrie(LabelSequences sequences, bool summarises)
    {
        (_pool, _starts) = (sequences.Pool, sequences.Starts);
        Sequences = [.. Enumerable.Range(0, sequences.Count)];
        Nodes = new TrieNode[Sort(0, Sequences.Length, 0, new long[Sequences.Length])];
        EdgeLabels = new int[Nodes.Length];
        Below = summarises ? new LabelSet[Nodes.Length] : [];
        Build(Root, 0, Sequences.Length, 0);
        Tokens = Array.ConvertAll(Sequences, sequences.TokenOf);
        (_pool, _starts) = ([], []);
    }

    public TrieNode[] Nodes { get; }

    /// <summary>The label on the way into each node.</summary>
    public int[] EdgeLabels { get; }

    /// <summary>The labels that lie below each node.</summary>
    public LabelSet[] Below { get; }

    public int[] Tokens { get; }

    /// <summary>Which of the given sequences each of <see cref="Tokens"/> came from.</summary>
    public int[] Sequences { get; private set; }

    /// <summary>The child with a label, or a negative number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Child(in TrieNode node, int label)
    {
        ReadOnlySpan<int> labels = EdgeLabels.AsSpan(node.FirstChild, node.ChildCount);
        int index = labels.Length <= ChildrenWorthScanning ? labels.IndexOf(label) : labels.BinarySearch(label);
        return index < 0 ? -1 : node.FirstChild + index;
    }

    public ReadOnlySpan<int> OwnTokens(in TrieNode node) =>
        Tokens.AsSpan(node.TokenStart, node.OwnEnd - node.TokenStart);

    public ReadOnlySpan<int> AllTokens(in TrieNode node) =>
        Tokens.AsSpan(node.TokenStart, node.TokenEnd - node.TokenStart);

    /// <summary>Frees <see cref="Sequences"/> once its users have what they need.</summary>
    public void ForgetSequences() => Sequences = [];

    private int LengthAt(int position) => _starts[Sequences[position] + 1] - _starts[Sequences[position]];

    private int LabelAt(int position, int depth) => _pool[_starts[Sequences[position]] + depth];

    /// <summary>Sorts sequences that share some labels by the rest, and counts their nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sort(int start, int end, int depth, long[] keys)
    {
        if (end - start == 1)
        {
            return 1 + LengthAt(start) - depth;
        }

        int unfinished = start;
        for (int position = start; position < end; position++)
        {
            int sequence = Sequences[position];
            if (LengthAt(position) == depth)
            {
                keys[position] = keys[unfinished];
                keys[unfinished++] = sequence;
            }
            else
            {
                keys[position] = ((long)LabelAt(position, depth) << 32) | (uint)sequence;
            }
        }

        keys.AsSpan(unfinished..end).Sort();
        for (int position = start; position < end; position++)
        {
            Sequences[position] = (int)keys[position];
        }

        int nodes = 1;
        for (int first = unfinished, last = first; first < end; first = last)
        {
            while (last < end && keys[last] >> 32 == keys[first] >> 32)
            {
                last++;
            }

            nodes += Sort(first, last, depth + 1, keys);
        }

        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LabelSet Build(int index, int start, int end, int depth)
    {
        ref TrieNode node = ref Nodes[index];
        node = new TrieNode
        {
            FirstChild = _nodeCount,
            TokenStart = start,
            OwnEnd = start,
            TokenEnd = end,
        };
        while (node.OwnEnd < end && LengthAt(node.OwnEnd) == depth)
        {
            node.OwnEnd++;
        }

        for (int position = node.OwnEnd; position < end; position++)
        {
            int label = LabelAt(position, depth);
            if (node.ChildCount == 0 || label != EdgeLabels[_nodeCount - 1])
            {
                (EdgeLabels[_nodeCount], Nodes[_nodeCount].TokenStart) = (label, position);
                _nodeCount++;
                node.ChildCount++;
            }
        }

        LabelSet below = default;
        for (int child = node.FirstChild, last = child + node.ChildCount - 1; child <= last; child++)
        {
            below |=
                LabelSet.Of(EdgeLabels[child])
                | Build(child, Nodes[child].TokenStart, child < last ? Nodes[child + 1].TokenStart : end, depth + 1);
            node.Height = Math.Max(node.Height, (short)(Nodes[child].Height + 1));
        }

        node.HasSpecialChild = node.ChildCount > 0 && EdgeLabels[node.FirstChild] < 0;
        node.HasQuoteBelow = LabelSet.Quote.IsWithin(below);
        if (Below.Length > 0)
        {
            Below[index] = below;
        }

        return below;
    }
}
