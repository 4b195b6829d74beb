namespace Formwork.Scheduling;

/// <summary>
/// The sequences that wait for a model, and whose turn it is: the only state that callers share with the scheduler's
/// thread. Places are shared evenly between callers, and then between one caller's requests.
/// </summary>
internal sealed class SequenceQueue(int capacity)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private readonly List<Sequence> _waiting = [];
    private readonly List<Sequence> _running = [];
    private bool _closed;

    /// <exception cref="BusyException">That many more sequences would be refused now.</exception>
    public void RequireRoom(int count, string scope)
    {
        lock (_gate)
        {
            if (_closed)
            {
                throw new BusyException("The model is shutting down and takes no more requests.", RetryAfter);
            }

            _waiting.RemoveAll(sequence => sequence.IsCancelled);
            int inHand = _running.Count + _waiting.Count;

            // An idle model takes any request, or one with more candidates than the capacity could never run. A caller
            // with nothing in hand is let in past a queue that others have filled.
            bool IsOwn(Sequence sequence) => sequence.Job.Scope == scope;
            if (
                inHand > 0
                && inHand + count > capacity
                && (inHand >= 2 * capacity || _running.Exists(IsOwn) || _waiting.Exists(IsOwn))
            )
            {
                throw new BusyException(
                    $"The model is busy with {inHand} answers, and its queue is full. Try again shortly.",
                    RetryAfter
                );
            }
        }
    }

    /// <summary>Takes all the sequences of one request, or none.</summary>
    /// <exception cref="BusyException">There is no room for them.</exception>
    public void Add(IReadOnlyCollection<Sequence> sequences)
    {
        lock (_gate)
        {
            RequireRoom(sequences.Count, sequences.First().Job.Scope);
            _waiting.AddRange(sequences);
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Blocks until a sequence waits or runs. False once the queue is closed and all are done.</summary>
    public bool WaitForWork()
    {
        lock (_gate)
        {
            while (_running.Count + _waiting.Count == 0 && !_closed)
            {
                Monitor.Wait(_gate);
            }

            return _running.Count + _waiting.Count > 0;
        }
    }

    /// <summary>The oldest of the sequences that are still wanted and have the best claim to a place.</summary>
    public Sequence? Peek()
    {
        lock (_gate)
        {
            _waiting.RemoveAll(sequence => sequence.IsCancelled);
            return _waiting.Count > 1 ? _waiting.MinBy(ShareOf) : _waiting.FirstOrDefault();
        }
    }

    /// <summary>
    /// The running sequence that should give its place to a waiting one, if any should. A place changes hands only
    /// where that leaves the shares more even, so it never passes back.
    /// </summary>
    public Sequence? FindYielding(Sequence waiting)
    {
        lock (_gate)
        {
            (bool IsBackground, int Caller, int Request) wanted = ShareOf(waiting);
            return _running
                .Where(sequence =>
                    ShareOf(sequence) is var held
                    && (
                        held.IsBackground != wanted.IsBackground ? held.IsBackground
                        : sequence.Job.Scope != waiting.Job.Scope ? held.Caller > wanted.Caller + 1
                        : held.Request > wanted.Request + 1
                    )
                )
                .Reverse()
                .MaxBy(ShareOf);
        }
    }

    /// <summary>False if the sequence was cancelled and has left meanwhile.</summary>
    public bool Take(Sequence sequence)
    {
        lock (_gate)
        {
            bool isTaken = _waiting.Remove(sequence);
            _running.AddRange(isTaken ? [sequence] : []);
            return isTaken;
        }
    }

    /// <summary>Makes a sequence that was taken the next to be taken again.</summary>
    public void PutBack(Sequence sequence)
    {
        lock (_gate)
        {
            _running.Remove(sequence);
            _waiting.Insert(0, sequence);
        }
    }

    /// <summary>Frees the place of a sequence that was taken.</summary>
    public void Release(Sequence sequence)
    {
        lock (_gate)
        {
            _running.Remove(sequence);
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            _closed = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>How many places a sequence's caller and its request hold. The least has the best claim.</summary>
    private (bool IsBackground, int Caller, int Request) ShareOf(Sequence sequence)
    {
        (int caller, int request) = (0, 0);
        foreach (Sequence other in _running)
        {
            caller += other.Job.Scope == sequence.Job.Scope && other.IsBackground == sequence.IsBackground ? 1 : 0;
            request += ReferenceEquals(other.Request, sequence.Request) ? 1 : 0;
        }

        return (sequence.IsBackground, caller, request);
    }
}
