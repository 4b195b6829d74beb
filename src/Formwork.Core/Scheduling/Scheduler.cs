using Formwork.Sampling;

namespace Formwork.Scheduling;

/// <summary>
/// Shares one model among many answers, on a thread of its own. A step lets waiting sequences in, evaluates one batch
/// of the readings that they want, and has each go on.
/// </summary>
internal sealed class Scheduler : IAsyncDisposable
{
    /// <summary>
    /// The prompt tokens in a step while other answers are being written: more would make those stutter.
    /// </summary>
    private const int SharedPromptChunk = 128;

    /// <summary>With more than this left to read, a sequence counts as a prompt.</summary>
    private const int PromptLength = 16;

    /// <summary>
    /// A batch of up to this many tokens takes little longer than one token, as reading the weights sets the pace.
    /// </summary>
    private const int CheapTokens = 8;

    /// <summary>
    /// A processor attends for 64 tokens at a time, to all the cells that any of them sees. So a prompt of this many
    /// is read much faster alone than among the tokens of other answers.
    /// </summary>
    private const int LonePrompt = 64;

    /// <summary>Platforms differ sixteenfold in their default, and llama.cpp expects a main thread's.</summary>
    private const int StackBytes = 8 << 20;

    private readonly ITokenModel _model;
    private readonly Sampler _sampler;
    private readonly Roster _roster;
    private readonly Batch _batch;
    private readonly List<Reading> _readings = [];
    private readonly List<Sequence> _prompts = [];
    private readonly Func<bool> _isAbandoned;
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Scheduler(ITokenModel model, Sampler sampler, ModelOptions options, Methods methods)
    {
        _model = model;
        _sampler = sampler;
        bool shares = methods.HasFlag(Methods.PrefixCache);
        var cache = new LaneCache(model, options.Parallel + model.SpareLanes);
        var checkpoints = new Checkpoints(model, cache, shares);
        Queue = new SequenceQueue(options.Parallel + options.QueueLimit);
        _roster = new Roster(model, cache, checkpoints, Queue, options.Parallel, shares);
        _batch = new Batch(model, cache, _roster, checkpoints);
        _isAbandoned = _roster.IsAbandoned;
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
                _roster.FailAll(failure);
            }

            _roster.Retire();
        }

        _model.Dispose();
        _stopped.SetResult();
    }

    private void Step()
    {
        _roster.Admit();
        foreach (Sequence sequence in _roster.Running)
        {
            Advance(sequence);
        }

        _roster.StartAwaited();
        FillBatch();
        if (_batch.Count == 0)
        {
            _roster.Relieve();
            return;
        }

        _batch.Evaluate(_isAbandoned, _sampler);
        foreach (Sequence sequence in _roster.Running)
        {
            Advance(sequence);
        }
    }

    private void Advance(Sequence sequence)
    {
        try
        {
            if (!sequence.Job.IsFinished)
            {
                sequence.Job.Advance(_sampler);
            }
        }
        catch (Exception failure)
        {
            sequence.Job.Fail(failure);
        }

        _roster.Tidy(sequence);
    }

    private void FillBatch()
    {
        _batch.Clear();
        _prompts.Clear();
        if (
            _roster.Running.TrueForAll(sequence => sequence.IsLean)
            && _roster.Running.Find(sequence => sequence.Pending >= LonePrompt) is { } lone
        )
        {
            Feed(lone, _model.BatchSize);
            if (_batch.Count > 0)
            {
                return;
            }
        }

        foreach (Sequence sequence in _roster.Running)
        {
            if (sequence.Pending > PromptLength)
            {
                _prompts.Add(sequence);
            }
            else
            {
                Feed(sequence, _model.BatchSize);
            }
        }

        int size = _batch.Count == 0 ? _model.BatchSize : Math.Min(_model.BatchSize, _batch.Count + SharedPromptChunk);
        foreach (Sequence sequence in _prompts)
        {
            Feed(sequence, size);
        }
    }

    private void Feed(Sequence sequence, int size)
    {
        if (sequence.Job.IsFinished)
        {
            return;
        }

        _readings.Clear();
        sequence.Job.Plan(_readings, spare: Math.Max(0, (CheapTokens / _roster.Running.Count) - 1));

        // A job that waits can have its settled tokens read meanwhile.
        if (_readings.Count == 0 && sequence.Pending > 1 && !sequence.Job.IsRepeatable)
        {
            _readings.Add(new Reading(Tail: default, Rows: 0));
        }

        // Until the settled tokens are read there is nothing for a second tail to share.
        int count = sequence.Pending > 0 ? Math.Min(1, _readings.Count) : _readings.Count;
        int added = 0;
        while (added < count && _batch.Add(sequence, _readings[added], size))
        {
            added++;
        }
    }
}
