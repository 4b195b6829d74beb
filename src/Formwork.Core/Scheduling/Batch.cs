using System.Runtime.InteropServices;
using Formwork.Sampling;

namespace Formwork.Scheduling;

/// <summary>
/// The tokens of one step: finds each reading a lane, has the model evaluate them all, and hands out the logits.
/// </summary>
internal sealed class Batch(ITokenModel model, LaneCache cache, Roster roster, Checkpoints checkpoints)
{
    private readonly List<BatchToken> _tokens = [];
    private readonly List<Lane> _lanes = [];
    private readonly List<(Sequence Sequence, Reading Reading, int First)> _readings = [];
    private int _rows;

    public int Count => _tokens.Count;

    public void Clear()
    {
        _tokens.Clear();
        _lanes.Clear();
        _readings.Clear();
        _rows = 0;
    }

    /// <summary>
    /// Adds a reading, or as many of the settled tokens before it as fit. False unless all of it did.
    /// </summary>
    /// <param name="sequence">Whose reading it is.</param>
    /// <param name="reading">
    /// The reading. With no rows, it only has the model read ahead, up to the last settled token.
    /// </param>
    /// <param name="size">The most tokens that the batch may come to have.</param>
    public bool Add(Sequence sequence, Reading reading, int size)
    {
        ReadOnlySpan<int> settled = sequence.Job.Tokens;
        ReadOnlySpan<int> tail = reading.Tail.Span;
        int total = settled.Length + tail.Length;
        int firstRow = total - Math.Max(1, reading.Rows);
        reading = reading with
        {
            Earlier = reading.Earlier[..Math.Clamp(model.RowLimit - reading.Rows, 0, reading.Earlier.Length)],
        };
        ReadOnlySpan<int> earlier = reading.Earlier.Span;
        int firstWanted = earlier.IsEmpty ? firstRow : earlier[0];
        (Lane source, int held) = sequence.Closest(tail, firstWanted);
        if (
            Count >= size
            || _rows + reading.Rows + earlier.Length > model.RowLimit
            || ChooseLane(sequence, source, held, roster.MayBranch) is not { } lane
        )
        {
            return false;
        }

        cache.Resume(source, lane, held);
        held = lane.Length;
        int wanted = Math.Min(checkpoints.FindPause(sequence, held, total, firstWanted) - held, size - Count);
        int room = cache.MakeRoom(wanted) ? wanted : cache.FreeCells;
        bool fits = reading.Rows > 0 && total - held <= room;
        int end = fits ? total : Math.Min(held + room, Math.Min(firstWanted, settled.Length));
        checkpoints.Anchor(sequence, lane, end, roster.HasSpareLane);
        for (int position = held; position < end; position++)
        {
            int token = position < settled.Length ? settled[position] : tail[position - settled.Length];
            cache.Append(lane, token);
            bool isWanted = position >= firstRow || earlier.Contains(position);
            _tokens.Add(new BatchToken(token, lane.Id, position, WantsLogits: fits && isWanted));
        }

        _lanes.Add(lane);
        if (fits)
        {
            _readings.Add((sequence, reading, Count - reading.Rows));
            _rows += reading.Rows + earlier.Length;
        }

        return fits;
    }

    public void Evaluate(Func<bool> isAbandoned, Sampler sampler)
    {
        model.Evaluate(CollectionsMarshal.AsSpan(_tokens), isAbandoned);
        if (isAbandoned())
        {
            // The model may have stopped halfway, and what it did not read must not be shared.
            _lanes.ForEach(lane => cache.Truncate(lane, 0));
            if (model.Reach == 0)
            {
                // Running states are moved about within a batch, those of other lanes too.
                cache.Forget();
            }

            return;
        }

        _lanes.ForEach(lane => lane.Evaluated = lane.Length);
        foreach ((Sequence sequence, Reading reading, int first) in _readings)
        {
            try
            {
                if (!sequence.IsCancelled && !sequence.Job.IsFinished)
                {
                    sequence.Job.Take(reading, new LogitRows(model, first), sampler);
                }
            }
            catch (Exception failure)
            {
                // It is this job's to hear of, and no reason to end the others in the batch.
                sequence.Job.Fail(failure);
            }
        }
    }

    private Lane? ChooseLane(Sequence sequence, Lane source, int held, bool mayOpenLane)
    {
        bool losesNoTail = held == source.Length || source.Length <= sequence.Job.Tokens.Length;
        if (!source.IsInBatch && (losesNoTail || !mayOpenLane))
        {
            return source;
        }

        if (mayOpenLane)
        {
            sequence.Lanes.Add(cache.Open(source.Scope));
            return sequence.Lanes[^1];
        }

        // A tail that is given up can be read again, should it be needed.
        return sequence.Lanes.Find(lane => !lane.IsInBatch);
    }
}
