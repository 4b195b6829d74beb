using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>Sequences of labels, one after another in a pool, on their way into a <see cref="TokenTrie"/>.</summary>
internal sealed class LabelSequences
{
    private int[] _pool = new int[256];
    private int[] _starts = new int[64];
    private int[] _tokens = new int[64];

    public int[] Pool => _pool;

    /// <summary>Where each sequence starts, and last where the next one will.</summary>
    public int[] Starts => _starts;

    public int Count { get; private set; }

    public int TokenOf(int sequence) => _tokens[sequence];

    /// <summary>Room for the labels of the next sequence, which <see cref="Commit"/> then keeps.</summary>
    public Span<int> Reserve(int length)
    {
        Stacks.At(ref _pool, _starts[Count] + length) = 0;
        return _pool.AsSpan(_starts[Count], length);
    }

    public void Commit(int token, int length)
    {
        Stacks.At(ref _tokens, Count) = token;
        int end = _starts[Count] + length;
        Stacks.At(ref _starts, ++Count) = end;
    }

    public void Clear() => Count = 0;
}
