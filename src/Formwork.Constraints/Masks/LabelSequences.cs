using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>Sequences of labels, one after another in a pool, on their way into a <see cref="TokenTrie"/>.</summary>
/// <param name="sequences">About how many there will be.</param>
/// <param name="labels">About how many labels they will have in all.</param>
internal sealed class LabelSequences(int sequences = 64, int labels = 256)
{
    private int[] _pool = new int[labels + 1];
    private int[] _starts = new int[sequences + 1];
    private int[] _tokens = new int[sequences];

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
