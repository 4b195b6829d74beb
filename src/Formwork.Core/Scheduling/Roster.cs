using Formwork.Decoding;

namespace Formwork.Scheduling;

/// <summary>
/// Decides which sequences run: lets them in when there is room, puts the youngest out when there is none, and sees
/// them off.
/// </summary>
internal sealed class Roster(
    ITokenModel model,
    LaneCache cache,
    Checkpoints checkpoints,
    SequenceQueue queue,
    int parallel,
    bool sharesPrefixes
)
{
    /// <summary>
    /// Where each lane costs memory: the lanes that all sequences together may open to compare tails, and those that
    /// may be idle beyond one for each answer.
    /// </summary>
    private const int CostlyLanes = 3;

    /// <summary>
    /// A sequence waits for a running one to read their common beginning if that saves this many tokens.
    /// </summary>
    private const int WorthWaitingFor = 32;

    /// <summary>However long their prompts, so many answers share each pass over the weights.</summary>
    private const int LeastLean = 2;

    private readonly List<Sequence> _answers = [];

    // A job that answers wait for. It comes first, and is never put out.
    private Sequence? _awaited;

    /// <summary>The oldest comes first.</summary>
    public List<Sequence> Running { get; } = [];

    /// <summary>
    /// Whether a lane is free beyond those that more answers, and a job that they wait for, could need.
    /// </summary>
    public bool HasSpareLane => cache.FreeLanes > parallel + 1 - Running.Count;

    /// <summary>Whether a sequence may have another lane for a tail.</summary>
    public bool MayBranch =>
        HasSpareLane && (!AreLanesCostly || Running.Sum(sequence => sequence.Lanes.Count - 1) < CostlyLanes);

    private bool AreLanesCostly => model.Reach < int.MaxValue;

    /// <summary>
    /// The most spare lanes that are ever asked of a model whose lanes cost memory: for each answer and the job that
    /// they await, an anchor and an idle lane.
    /// </summary>
    public static int CostlySpareLanes(int parallel) => 2 * (parallel + 1 + CostlyLanes);

    public bool IsAbandoned() => _answers.Count > 0 && _answers.TrueForAll(sequence => sequence.IsCancelled);

    /// <summary>Nobody overtakes the sequence whose turn it is, so short prompts cannot starve a long one.</summary>
    public void Admit()
    {
        while (queue.Peek() is { Job: Answer answer } next && (_answers.Count < parallel || MakeWayFor(next)))
        {
            if (Running.Count == 0 && answer is { IsRepeatable: true, Plan.Request.IsLaterStep: false })
            {
                cache.DropUnkept();
            }

            (Lane? source, int shared) = FindPrefix(answer);
            int promised = Running.Sum(sequence => sequence.Pending + sequence.Growth);
            if (WillSoonHave(answer, shared + WorthWaitingFor))
            {
                return;
            }

            int needed = promised + answer.Tokens.Length - shared + next.Growth;
            if (
                next.IsLean
                && !cache.MakeRoom(needed + model.ContextSize - model.RoomyCells, source, shared)
                && _answers.Count >= LeastLean
            )
            {
                return;
            }

            if (!cache.MakeRoom(needed, source, shared))
            {
                if (MakeWayFor(next))
                {
                    continue;
                }

                return;
            }

            if (queue.Take(next))
            {
                Start(next, source, shared);
                _answers.Add(next);
                Running.Add(next);
                checkpoints.Plan(next, answer, shared);

                // Costly lanes follow the number of answers that really come at once.
                int idle = AreLanesCostly ? CostlyLanes + _answers.Count : parallel;
                cache.MaxIdle = sharesPrefixes ? Math.Max(cache.MaxIdle, idle) : 0;
                answer.NoteCached(shared);
                model.Begin(next.Lanes[0].Id, answer.Plan, answer.Candidate);
            }
        }
    }

    /// <summary>
    /// Starts a job that an answer waits for, once the answer has read all that the two have in common.
    /// </summary>
    public void StartAwaited()
    {
        if (
            _awaited is null
            && _answers.Find(sequence => sequence.Job.Awaited is not null)?.Job is { Awaited: { } job } waiting
            && FindPrefix(job) is var (source, shared)
            && (waiting.IsRepeatable || !WillSoonHave(job, shared + WorthWaitingFor))
        )
        {
            _awaited = new Sequence(job, CancellationToken.None);
            Start(_awaited, source, shared);
            Running.Insert(0, _awaited);
        }
    }

    /// <summary>Once a job has settled more tokens, keeps only the lane that has most of them.</summary>
    public void Tidy(Sequence sequence)
    {
        checkpoints.KeepAtStop(sequence, HasSpareLane);
        if (sequence.TidiedLength != sequence.Job.Tokens.Length)
        {
            KeepOneLane(sequence);
        }
    }

    /// <summary>
    /// Makes room after a step that could read nothing. The youngest answer goes back to wait, and keeps its tokens,
    /// which are read again. Reserving each answer's whole limit instead would leave most of the context unused.
    /// </summary>
    public void Relieve()
    {
        if (Running.Exists(sequence => sequence.Job.IsFinished))
        {
            return;
        }

        int free = cache.FreeCells;
        Running.ForEach(KeepOneLane);
        if (cache.FreeCells == free && _answers is [.., Sequence youngest])
        {
            Remove(youngest, keeps: false);
            queue.PutBack(youngest);
        }
    }

    public void FailAll(Exception failure)
    {
        cache.Forget();
        Running.ForEach(sequence => sequence.Job.Fail(failure));
    }

    public void Retire()
    {
        for (int index = _answers.Count - 1; index >= 0; index--)
        {
            if (_answers[index] is { Job: Answer answer } sequence && (sequence.IsCancelled || answer.IsFinished))
            {
                Remove(sequence, keeps: true);
                queue.Release(sequence);

                // Only now, so that a caller who asks again at once finds the place free.
                answer.Report();
            }
        }

        if (_awaited is { } awaited && (awaited.Job.IsFinished || (_answers.Count == 0 && queue.Peek() is null)))
        {
            Remove(awaited, keeps: false);
            _awaited = null;
        }
    }

    /// <summary>Sends an answer back to wait, if it has more than its share. It later goes on where it was.</summary>
    private bool MakeWayFor(Sequence waiting)
    {
        if (queue.FindYielding(waiting) is not { Job.IsFinished: false } yielding)
        {
            return false;
        }

        Remove(yielding, keeps: true);
        queue.PutBack(yielding);
        return true;
    }

    private (Lane? Lane, int Length) FindPrefix(IJob job) =>
        sharesPrefixes ? cache.FindPrefix(job.Tokens[..^1], job.Scope) : (null, 0);

    private bool WillSoonHave(IJob job, int length)
    {
        foreach (Sequence sequence in Running)
        {
            if (
                sharesPrefixes
                && length < job.Tokens.Length
                && sequence.Job.Scope == job.Scope
                && sequence.Closest([]).Length < length
                && length < sequence.Job.Tokens.Length
                && sequence.Job.Tokens.StartsWith(job.Tokens[..length])
            )
            {
                return true;
            }
        }

        return false;
    }

    private void Start(Sequence sequence, Lane? source, int shared)
    {
        sequence.Lanes.Add(cache.Open(sequence.Job.Scope, source, shared));
        sequence.Lanes[0].Kept = sequence.Request?.Kept;
        sequence.Agree(shared);
        sequence.TidiedLength = sequence.Job.Tokens.Length;
    }

    private void KeepOneLane(Sequence sequence)
    {
        (Lane kept, int length) = sequence.Closest([]);
        cache.Resume(kept, kept, length);
        foreach (Lane lane in sequence.Lanes)
        {
            if (lane != kept)
            {
                cache.Close(lane);
            }
        }

        sequence.Lanes.Clear();
        sequence.Lanes.Add(kept);
        sequence.Agree(kept.Length);
        sequence.TidiedLength = sequence.Job.Tokens.Length;
    }

    private void Remove(Sequence sequence, bool keeps)
    {
        KeepOneLane(sequence);
        if (sequence.Anchor is { } anchor)
        {
            cache.Close(anchor);
            sequence.Anchor = null;
        }

        if (keeps && sequence.Lanes[0].Length > 0)
        {
            sequence.Lanes[0].Kept = sequence.Request?.Kept;
            cache.LeaveIdle(sequence.Lanes[0]);
        }
        else
        {
            cache.Close(sequence.Lanes[0]);
        }

        sequence.Lanes.Clear();
        _answers.Remove(sequence);
        Running.Remove(sequence);
    }
}
