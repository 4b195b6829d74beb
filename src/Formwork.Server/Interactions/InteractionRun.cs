using System.Runtime.CompilerServices;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>
/// An interaction as it is written. One writer adds to it, and any number of readers follow it at their own pace.
/// </summary>
internal sealed class InteractionRun
{
    private readonly Lock _gate = new();
    private readonly List<Step> _pieces = [];
    private readonly TaskCompletionSource<Interaction> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Func<Task> _cancelAsync;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public InteractionRun(Interaction begun, Func<Task> cancelAsync)
    {
        Begun = begun;
        _cancelAsync = cancelAsync;
    }

    public Interaction Begun { get; }

    /// <summary>Completes once the end is stored, and never fails.</summary>
    public Task<Interaction> Ended => _ended.Task;

    public Interaction Current => Ended.IsCompleted ? Ended.Result : Begun;

    /// <summary>Why it failed, with the status that a waiting client gets.</summary>
    public ApiException? Failure { get; private set; }

    /// <summary>A run that is over, for a stored interaction.</summary>
    public static InteractionRun Of(Interaction stored)
    {
        var run = new InteractionRun(stored, () => Task.CompletedTask);
        run._pieces.AddRange(stored.Output ?? []);
        run.End(stored, failure: null);
        return run;
    }

    public void Add(Step piece) => Change(() => _pieces.Add(piece));

    public void End(Interaction interaction, ApiException? failure) =>
        Change(() =>
        {
            Failure = failure;
            _ended.SetResult(interaction);
        });

    public async Task<Interaction> CancelAsync()
    {
        await _cancelAsync();
        return await Ended;
    }

    public List<Step> Steps()
    {
        lock (_gate)
        {
            return Step.Join(_pieces);
        }
    }

    /// <summary>Every piece of the answer from its first, as they come.</summary>
    public async IAsyncEnumerable<Step> FollowAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        for (int next = 0; ;)
        {
            Step? piece;
            Task? change;
            lock (_gate)
            {
                piece = next < _pieces.Count ? _pieces[next++] : null;
                change = Ended.IsCompleted ? null : _changed.Task;
            }

            if (piece is not null)
            {
                yield return piece;
            }
            else if (change is not null)
            {
                await change.WaitAsync(cancellationToken);
            }
            else
            {
                yield break;
            }
        }
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            _changed.SetResult();
            _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
