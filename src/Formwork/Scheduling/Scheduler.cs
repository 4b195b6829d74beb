using System.Runtime.InteropServices;
using Formwork.Sampling;

namespace Formwork.Scheduling;

/// <summary>
/// Shares one model among many answers, on a thread of its own. A step lets waiting sequences in, evaluates one batch
/// of their tokens, and has each answer choose its next token.
/// </summary>
internal sealed class Scheduler : IAsyncDisposable
{
    /// <summary>The prompt tokens in a step while other answers are being written: more would make those stutter.</summary>
    private const int SharedPromptChunk = 128;

    /// <summary>Platforms differ sixteenfold in their default, and llama.cpp expects a main thread's.</summary>
    private const int StackBytes = 8 << 20;

    private readonly ITokenModel _model;
    private readonly Sampler _sampler;
    private readonly Stack<int> _freeSlots;
    private readonly List<Sequence> _running = [];
    private readonly List<BatchToken> _batch = [];
    private readonly Func<bool> _isAbandoned;
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Scheduler(ITokenModel model, Sampler sampler, ModelOptions options)
    {
        _model = model;
        _sampler = sampler;
        _freeSlots = new Stack<int>(Enumerable.Range(0, options.Parallel).Reverse());
        _isAbandoned = () => _running.TrueForAll(sequence => sequence.IsCancelled);
        Queue = new SequenceQueue(options.Parallel + options.QueueLimit);
        new Thread(Run, StackBytes) { IsBackground = true, Name = "Formwork scheduler" }.Start();
    }

    public SequenceQueue Queue { get; }

    /// <summary>Takes no more sequences, finishes those in hand, and disposes of the model.</summary>
    public async ValueTask DisposeAsync()
    {
        Queue.Close();
        await _stopped.Task.ConfigureAwait(false);
    }

    private void Run()
    {
        while (Queue.WaitForWork())
        {
            try
            {
                Step();
            }
            catch (Exception failure)
            {
                // A failed batch leaves its sequences in an unknown state, but those that wait can still run.
                _running.ForEach(sequence => sequence.Answer.Fail(failure));
            }

            Retire();
        }

        _model.Dispose();
        _stopped.SetResult();
    }

    private void Step()
    {
        Evict();
        Admit();
        FillBatch();
        if (_batch.Count == 0)
        {
            return;
        }

        _model.Evaluate(CollectionsMarshal.AsSpan(_batch), _isAbandoned);
        foreach (Sequence sequence in _running)
        {
            if (sequence.LogitsIndex is int index && !sequence.IsCancelled)
            {
                sequence.Answer.Advance(_model.GetLogits(index), _sampler);
            }
        }
    }

    /// <summary>
    /// Sends the youngest sequences back to wait when the answers have outgrown the context. They keep their tokens,
    /// which are read again. Reserving each answer's whole limit instead would leave most of the context unused.
    /// </summary>
    private void Evict()
    {
        while (Total(sequence => sequence.Length) > _model.ContextSize)
        {
            Queue.PutBack(Remove(_running.Count - 1));
        }
    }

    private void Admit()
    {
        while (_freeSlots.Count > 0 && Queue.Take(_model.ContextSize - Total(sequence => sequence.LengthWithHeadroom)) is { } next)
        {
            next.Slot = _freeSlots.Pop();
            next.Evaluated = 0;
            _running.Add(next);
            _model.Begin(next.Slot, next.Answer.Plan, next.Answer.Candidate);
        }
    }

    private void FillBatch()
    {
        _batch.Clear();
        foreach (Sequence sequence in _running)
        {
            sequence.LogitsIndex = null;
            if (sequence.Pending == 1)
            {
                Feed(sequence, _model.BatchSize);
            }
        }

        int size = _batch.Count == 0 ? _model.BatchSize : Math.Min(_model.BatchSize, _batch.Count + SharedPromptChunk);
        foreach (Sequence sequence in _running)
        {
            Feed(sequence, size);
        }
    }

    private void Feed(Sequence sequence, int batchSize)
    {
        while (sequence.Pending > 0 && _batch.Count < batchSize)
        {
            int position = sequence.Evaluated++;
            bool isLast = sequence.Pending == 0;
            sequence.LogitsIndex = isLast ? _batch.Count : null;
            _batch.Add(new BatchToken(sequence[position], sequence.Slot, position, isLast));
        }
    }

    private void Retire()
    {
        for (int index = _running.Count - 1; index >= 0; index--)
        {
            if (_running[index].IsCancelled || _running[index].Answer.IsFinished)
            {
                Sequence sequence = Remove(index);
                Queue.Release();

                // Only now, so that a caller who asks again at once finds the place free.
                sequence.Answer.Report();
            }
        }
    }

    private Sequence Remove(int index)
    {
        Sequence sequence = _running[index];
        _running.RemoveAt(index);
        _model.Clear(sequence.Slot);
        _freeSlots.Push(sequence.Slot);
        return sequence;
    }

    private int Total(Func<Sequence, int> tokens)
    {
        int total = 0;
        foreach (Sequence sequence in _running)
        {
            total += tokens(sequence);
        }

        return total;
    }
}
