using System.Runtime.InteropServices;

namespace Formwork.Scheduling;

/// <summary>
/// Keeps the books of a model's KV cache: which lane holds which tokens, which cells they share, and which lanes are
/// idle, kept only in case a later prompt begins as they do.
/// </summary>
internal sealed class LaneCache(ITokenModel model, int laneCount)
{
    private readonly Stack<Lane> _closed = new(Enumerable.Range(0, laneCount).Reverse().Select(id => new Lane(id)));
    private readonly List<Lane> _open = [];

    // The longest unused comes first.
    private readonly List<Lane> _idle = [];

    // For each cell, how many lanes hold it.
    private readonly List<int> _holders = [];
    private readonly Stack<int> _freeCells = new();

    /// <summary>The most lanes that are kept idle.</summary>
    public int MaxIdle { get; set; }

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

    /// <summary>How many of some tokens any lane begins with, whether or not it could go on from there.</summary>
    public int LongestMatch(int[] tokens, string scope) =>
        _open
            .Where(lane => lane.Scope == scope)
            .Select(lane => tokens.AsSpan().CommonPrefixLength(lane.EvaluatedTokens))
            .DefaultIfEmpty()
            .Max();

    private bool CanResume(Lane lane, int length) =>
        length == 0 || length == lane.Evaluated || model.CanResume(lane.Id, length);

    /// <summary>
    /// A lane with the first tokens of another, or with none. There must be one of <see cref="FreeLanes"/>.
    /// </summary>
    public Lane Open(string scope, Lane? source = null, int length = 0)
    {
        // Every cell that is held slows attention, so an idle lane that is mostly of use is taken over, not copied.
        if (
            source is not null
            && ((2 * length >= source.Length && !source.IsCheckpoint) || _closed.Count == 0)
            && _idle.Remove(source)
        )
        {
            Truncate(source, length);
            source.IsCheckpoint = false;
            return source;
        }

        if (_closed.Count == 0)
        {
            DropIdle();
        }

        Lane lane = _closed.Pop();
        (lane.Scope, lane.IsCheckpoint, lane.Kept) = (scope, false, null);
        _open.Add(lane);
        if (source is not null)
        {
            Share(source, lane, length);
        }

        return lane;
    }

    /// <summary>
    /// Makes a lane hold the first tokens of another, or as many of them as the model can still go on from.
    /// </summary>
    public void Resume(Lane source, Lane target, int length)
    {
        (Lane? nearest, int held) = CanResume(source, length)
            ? (source, length)
            : FindPrefix(source.EvaluatedTokens[..length], source.Scope);
        Share(nearest ?? target, target, held);
    }

    /// <summary>Keeps a lane's state as an idle checkpoint. There must be one of <see cref="FreeLanes"/>.</summary>
    public void Keep(Lane lane)
    {
        if (!_idle.Exists(idle => idle.Scope == lane.Scope && idle.EvaluatedTokens.SequenceEqual(lane.EvaluatedTokens)))
        {
            Trim(MaxIdle - 1, like: lane);
            Lane checkpoint = Open(lane.Scope, lane, lane.Evaluated);
            (checkpoint.IsCheckpoint, checkpoint.Kept) = (true, lane.Kept);
            _idle.Add(checkpoint);
        }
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
        foreach (
            Lane older in _idle.Where(idle =>
                lane.IsKept
                && !idle.IsCheckpoint
                && idle.Kept?.Name == lane.Kept!.Name
                && idle.Length <= 2 * lane.Length
            )
        )
        {
            older.Kept = null;
        }

        _idle.Add(lane);
        Trim(MaxIdle, like: lane);
    }

    /// <summary>Closes the idle lane that was longest unused, a kept one last. False if there is none.</summary>
    public bool DropIdle(Lane? spared = null)
    {
        int index = _idle.FindIndex(lane => lane != spared && !lane.IsKept);
        index = index >= 0 ? index : _idle.FindIndex(lane => lane != spared);
        if (index < 0)
        {
            return false;
        }

        Close(_idle[index]);
        _idle.RemoveAt(index);
        return true;
    }

    public void DropUnkept()
    {
        while (_idle.Exists(lane => !lane.IsKept))
        {
            DropIdle();
        }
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

    /// <summary>Empties every lane, after a batch that may have left any of them spoilt.</summary>
    public void Forget()
    {
        _idle.ForEach(Close);
        _idle.Clear();
        _open.ForEach(lane => Truncate(lane, 0));
    }

    /// <summary>
    /// Drops idle lanes down to a number. The shortest checkpoint that a lane in use begins with counts as just used:
    /// it is the instruction that requests share, which their own checkpoints would otherwise push out.
    /// </summary>
    private void Trim(int count, Lane like)
    {
        Lane? root = _idle
            .Where(idle =>
                idle.IsCheckpoint && idle.Scope == like.Scope && like.EvaluatedTokens.StartsWith(idle.EvaluatedTokens)
            )
            .MinBy(idle => idle.Length);
        while (_idle.Count > count && DropIdle(root)) { }

        if (root is not null && _idle.Remove(root))
        {
            _idle.Add(root);
        }
    }
}
