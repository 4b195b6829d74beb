using System.Runtime.InteropServices;

namespace Formwork.Scheduling;

/// <summary>
/// Keeps the books of a model's KV cache: which lane holds which tokens, which cells they share, and which lanes are
/// idle, kept only in case a later prompt begins as they do.
/// </summary>
internal sealed class LaneCache(ITokenModel model, int laneCount, int maxIdle)
{
    private readonly Stack<Lane> _closed = new(Enumerable.Range(0, laneCount).Reverse().Select(id => new Lane(id)));
    private readonly List<Lane> _open = [];

    // The longest unused comes first.
    private readonly List<Lane> _idle = [];

    // For each cell, how many lanes hold it.
    private readonly List<int> _holders = [];
    private readonly Stack<int> _freeCells = new();

    public int FreeCells => model.ContextSize - (_holders.Count - _freeCells.Count);

    /// <summary>How many more lanes can be opened, at the cost of the idle ones.</summary>
    public int FreeLanes => _closed.Count + _idle.Count;

    /// <summary>The lane that has most of a beginning of some tokens, and how many.</summary>
    public (Lane? Lane, int Length) FindPrefix(ReadOnlySpan<int> tokens, string scope)
    {
        (Lane? Lane, int Length) best = (null, 0);
        foreach (Lane lane in _open)
        {
            int length = lane.Scope == scope ? tokens.CommonPrefixLength(lane.EvaluatedTokens) : 0;
            if (
                length > 0
                && (length > best.Length || (length == best.Length && _idle.Contains(lane)))
                && CanResume(lane, length)
            )
            {
                best = (lane, length);
            }
        }

        return best;
    }

    public bool CanResume(Lane lane, int length) =>
        length == 0 || length == lane.Evaluated || model.CanResume(lane.Id, length);

    /// <summary>
    /// A lane with the first tokens of another, or with none. There must be one of <see cref="FreeLanes"/>.
    /// </summary>
    public Lane Open(string scope, Lane? source = null, int length = 0)
    {
        // Every cell that is held slows attention, so an idle lane that is mostly of use is taken over, not copied.
        if (source is not null && (2 * length >= source.Length || _closed.Count == 0) && _idle.Remove(source))
        {
            Truncate(source, length);
            return source;
        }

        if (_closed.Count == 0)
        {
            DropIdle();
        }

        Lane lane = _closed.Pop();
        lane.Scope = scope;
        _open.Add(lane);
        if (source is not null)
        {
            Share(source, lane, length);
        }

        return lane;
    }

    /// <summary>Makes a lane hold the first tokens of another, and nothing else.</summary>
    public void Share(Lane source, Lane target, int length)
    {
        Truncate(target, source == target ? length : 0);
        if (source == target || length == 0)
        {
            return;
        }

        model.Copy(source.Id, target.Id, length);
        ReadOnlySpan<int> cells = CollectionsMarshal.AsSpan(source.Cells)[..length];
        target.Tokens.AddRange(source.EvaluatedTokens[..length]);
        target.Cells.AddRange(cells);
        target.Evaluated = length;
        foreach (int cell in cells)
        {
            _holders[cell]++;
        }
    }

    /// <summary>Notes a token that goes into the next batch. There must be one of <see cref="FreeCells"/>.</summary>
    public void Append(Lane lane, int token)
    {
        if (!_freeCells.TryPop(out int cell))
        {
            cell = _holders.Count;
            _holders.Add(0);
        }

        _holders[cell] = 1;
        lane.Tokens.Add(token);
        lane.Cells.Add(cell);
    }

    public void Truncate(Lane lane, int length)
    {
        if (length == lane.Length)
        {
            return;
        }

        if (length == 0)
        {
            model.Clear(lane.Id);
        }
        else
        {
            model.Truncate(lane.Id, length);
        }

        foreach (int cell in CollectionsMarshal.AsSpan(lane.Cells)[length..])
        {
            if (--_holders[cell] == 0)
            {
                _freeCells.Push(cell);
            }
        }

        CollectionsMarshal.SetCount(lane.Tokens, length);
        CollectionsMarshal.SetCount(lane.Cells, length);
        lane.Evaluated = Math.Min(lane.Evaluated, length);
    }

    public void Close(Lane lane)
    {
        if (lane.Length == 0)
        {
            model.Clear(lane.Id);
        }

        Truncate(lane, 0);
        _open.Remove(lane);
        _closed.Push(lane);
    }

    /// <summary>Keeps a lane that is no longer used, for as long as there is room.</summary>
    public void LeaveIdle(Lane lane)
    {
        _idle.Add(lane);
        if (_idle.Count > maxIdle)
        {
            DropIdle();
        }
    }

    /// <summary>Closes the idle lane that was longest unused. False if there is none.</summary>
    public bool DropIdle(Lane? spared = null)
    {
        int index = _idle.Count > 0 && _idle[0] == spared ? 1 : 0;
        if (index >= _idle.Count)
        {
            return false;
        }

        Close(_idle[index]);
        _idle.RemoveAt(index);
        return true;
    }

    public void DropAllIdle()
    {
        _idle.ForEach(Close);
        _idle.Clear();
    }

    /// <summary>
    /// Drops idle tokens until some cells are free, but keeps the beginning of one lane. False if that is not enough.
    /// </summary>
    public bool MakeRoom(int cells, Lane? spared = null, int sparedLength = 0)
    {
        while (FreeCells < cells)
        {
            if (!DropIdle(spared))
            {
                if (_idle.Count > 0)
                {
                    Truncate(spared!, sparedLength);
                }

                break;
            }
        }

        return FreeCells >= cells;
    }
}
