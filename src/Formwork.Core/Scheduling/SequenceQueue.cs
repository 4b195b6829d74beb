namespace Formwork.Scheduling;

/// <summary>
/// The sequences that wait for a model, oldest first: the only state that callers share with the scheduler's thread.
/// </summary>
internal sealed class SequenceQueue(int capacity)
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private readonly List<Sequence> _waiting = [];
    private int _running;
    private bool _closed;

    /// <exception cref="BusyException">That many more sequences would be refused now.</exception>
    public void RequireRoom(int count)
    {
        lock (_gate)
        {
            if (_closed)
            {
                throw new BusyException("The model is shutting down and takes no more requests.", RetryAfter);
            }

            _waiting.RemoveAll(sequence => sequence.IsCancelled);
            int inHand = _running + _waiting.Count;

            // An idle model takes any request, or one with more candidates than the capacity could never run.
            if (inHand > 0 && inHand + count > capacity)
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
            RequireRoom(sequences.Count);
            _waiting.AddRange(sequences);
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Blocks until a sequence waits or runs. False once the queue is closed and all are done.</summary>
    public bool WaitForWork()
    {
        lock (_gate)
        {
            while (_running + _waiting.Count == 0 && !_closed)
            {
                Monitor.Wait(_gate);
            }

            return _running + _waiting.Count > 0;
        }
    }

    /// <summary>The oldest sequence that is still wanted.</summary>
    public Sequence? Peek()
    {
        lock (_gate)
        {
            _waiting.RemoveAll(sequence => sequence.IsCancelled);
            return _waiting.Count > 0 ? _waiting[0] : null;
        }
    }

    /// <summary>False if the sequence was cancelled and has left meanwhile.</summary>
    public bool Take(Sequence sequence)
    {
        lock (_gate)
        {
            bool isTaken = _waiting.Remove(sequence);
            _running += isTaken ? 1 : 0;
            return isTaken;
        }
    }

    /// <summary>Makes a sequence that was taken the next to be taken again.</summary>
    public void PutBack(Sequence sequence)
    {
        lock (_gate)
        {
            _running--;
            _waiting.Insert(0, sequence);
        }
    }

    /// <summary>Frees the place of a sequence that was taken.</summary>
    public void Release()
    {
        lock (_gate)
        {
            _running--;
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
}
