using System.Runtime.CompilerServices;
using Formwork.Server.Wire;

namespace Formwork.Server.Runs;

/// <summary>
/// A run as it is written. One writer adds to it, and any number of readers follow it at their own pace.
/// </summary>
internal sealed class LiveRun
{
    private readonly Lock _gate = new();
    private readonly List<MessagePart> _pieces = [];
    private readonly TaskCompletionSource<Run> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Func<Task> _cancelAsync;
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public LiveRun(Run begun, Func<Task> cancelAsync)
    {
        Begun = begun;
        _cancelAsync = cancelAsync;
    }

    public Run Begun { get; }

    /// <summary>Completes once the end is stored, and never fails.</summary>
    public Task<Run> Ended => _ended.Task;

    public Run Current => Ended.IsCompleted ? Ended.Result : Begun;

    /// <summary>Why it failed, with the status that a waiting client gets.</summary>
    public ApiException? Failure { get; private set; }

    /// <summary>A run that is over, from the database.</summary>
    public static LiveRun Of(Run stored)
    {
        var run = new LiveRun(stored, () => Task.CompletedTask);
        run._pieces.AddRange(stored.Output ?? []);
        run.End(stored, failure: null);
        return run;
    }

    public void Add(MessagePart piece) => Change(() => _pieces.Add(piece));

    public void End(Run run, ApiException? failure) =>
        Change(() =>
        {
            Failure = failure;
            _ended.SetResult(run);
        });

    /// <exception cref="ApiException">It failed.</exception>
    public async Task<Run> WaitAsync(CancellationToken cancellationToken) =>
        await Ended.WaitAsync(cancellationToken) is { Status: not RunStatus.Failed } run ? run : throw Failure!;

    public async Task<Run> CancelAsync()
    {
        await _cancelAsync();
        return await Ended;
    }

    /// <summary>Refuses to follow or cancel what another server on the same data folder is writing.</summary>
    public LiveRun RequireHere() =>
        Ended.IsCompleted && Current.Status == RunStatus.InProgress
            ? throw ApiException.Precondition(
                $"Another server that shares this data folder is writing this {Begun.Kind.Name}. "
                    + $"Ask that server, or get the {Begun.Kind.Name} until it has ended."
            )
            : this;

    /// <summary>Every piece of the answer from its first, as they come.</summary>
    public async IAsyncEnumerable<MessagePart> FollowAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        for (int next = 0; ;)
        {
            MessagePart? piece;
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
