namespace Formwork.Llama.Media;

/// <summary>
/// Turns a number of a sequence's tokens into the model's position after them. A chunk is read whole when its last token
/// comes, so any place within one is the place before it.
/// </summary>
internal sealed class PositionMap
{
    private readonly Dictionary<int, List<(int Start, int Length, int Positions)>> _chunks = [];

    public int PositionOf(int sequence, int tokens)
    {
        int position = tokens;
        foreach ((int start, int length, int positions) in _chunks.GetValueOrDefault(sequence) ?? Empty)
        {
            position -= tokens >= start + length ? length - positions : Math.Max(0, tokens - start);
        }

        return position;
    }

    /// <summary>Notes that a sequence has one of a chunk's tokens at an index.</summary>
    public void Note(int sequence, int index, int token, MediaChunk chunk)
    {
        int start = index - (chunk.FirstToken - token);
        _chunks.TryAdd(sequence, []);
        if (_chunks[sequence] is not [.., var last] || last.Start != start)
        {
            _chunks[sequence].Add((start, chunk.Length, chunk.Positions));
        }
    }

    /// <summary>Makes a sequence have the first tokens of another, or only the first of its own.</summary>
    public void Copy(int source, int target, int tokens)
    {
        if (_chunks.GetValueOrDefault(source)?.FindAll(chunk => chunk.Start < tokens) is [_, ..] kept)
        {
            _chunks[target] = kept;
        }
        else
        {
            _chunks.Remove(target);
        }
    }

    private static List<(int Start, int Length, int Positions)> Empty { get; } = [];
}
