using System.Collections.Concurrent;
using Formwork.Looping;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.Wire;
using Formwork.Thinking;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Runs;

/// <summary>
/// Writes runs apart from the requests that asked for them, so that waiting, streaming and polling are three
/// ways to watch one.
/// </summary>
internal sealed class Runner(Dispatcher dispatcher, RunStore store, ServerOptions options, ILoggerFactory loggers)
{
    private readonly ConcurrentDictionary<string, LiveRun> _running = new();
    private readonly ILogger _log = loggers.CreateLogger(FaultLog.Category);

    /// <summary>Returns once the model has accepted the request, and the run is stored.</summary>
    /// <exception cref="ApiException">The request is refused, and nothing is stored.</exception>
    public async Task<LiveRun> StartAsync(
        IGenerator generator,
        RunRequest asked,
        Translation translation,
        CancellationToken clientLeft
    )
    {
        string owner = translation.Exchange.Owner;
        GenerationRequest request = WithHistory(asked, owner);
        DateTimeOffset now = options.Clock.GetUtcNow();
        var run = new Run(
            asked.Kind,
            asked.Kind.IdPrefix + Http.NewId(),
            owner,
            asked.PreviousId,
            generator.Model.Name,
            [.. asked.Request.Messages.Select(Packed)]
        )
        {
            Settings = asked.Settings,
            Created = now,
            Updated = now,
        };

        // It has no timer and no link, so it needs no disposal, and a late cancel is harmless.
        var cancellation = new CancellationTokenSource();
        IAsyncEnumerable<GenerationEvent> answer = dispatcher.GenerateAsync(
            generator,
            request,
            translation,
            cancellation.Token
        );

        // A client can join a run in the background while it is written.
        IAsyncEnumerator<GenerationEvent> events = (
            asked.IsStreamed || asked.IsBackground ? answer : answer.TrimLoops()
        ).GetAsyncEnumerator(cancellation.Token);
        try
        {
            await events.MoveNextAsync();
            if (asked.IsStored)
            {
                store.Add(run);
            }
        }
        catch
        {
            await events.DisposeAsync();
            throw;
        }

        var live = new LiveRun(run, cancellation.CancelAsync);
        if (asked.IsStored)
        {
            _running[run.Id] = live;
        }

        CancellationTokenRegistration leaving = asked.IsBackground ? default : clientLeft.Register(cancellation.Cancel);
        _ = Task.Run(
            async () =>
            {
                await using (leaving)
                {
                    await WriteAsync(live, events, asked.IsStored);
                }
            },
            CancellationToken.None
        );
        return live;
    }

    /// <summary>A run that this server is writing, or a finished one from the database.</summary>
    /// <exception cref="ApiException">The owner has no such run.</exception>
    public LiveRun Find(RunKind kind, string owner, string id) =>
        _running.TryGetValue(id, out LiveRun? live) && live.Begun.Owner == owner && live.Begun.Kind == kind
            ? live
            : LiveRun.Of(store.Get(kind, owner, id));

    /// <summary>The request with the turns of the runs that it continues.</summary>
    public GenerationRequest WithHistory(RunRequest asked, string owner) =>
        asked.Request with
        {
            Messages = [.. History(asked.Kind, owner, asked.PreviousId), .. asked.Request.Messages],
            IsStreamed = asked.IsStreamed,
        };

    public Task WaitForAllAsync() => Task.WhenAll(_running.Values.Select(live => live.Ended));

    /// <summary>A thought that was sent is kept as its signature, as one that is written here is.</summary>
    private static Message Packed(Message turn) =>
        turn.Changing<ThoughtPart>(thought => new ThoughtPart("", ThoughtSignature.Create(thought.Text)));

    private Message[] History(RunKind kind, string owner, string? previousId)
    {
        if (previousId is null)
        {
            return [];
        }

        if (Find(kind, owner, previousId).Current is { Output: null } unanswered)
        {
            throw ApiException.Precondition(
                $"{kind.PreviousField}: That {kind.Name}'s status is {unanswered.Status}, so it has no answer to go "
                    + "on from. Name one that has ended with an answer."
            );
        }

        // A model is shown only its latest thoughts, so no others are unpacked.
        Message[] turns = store.History(kind, owner, previousId);
        for (int index = turns.Length - 1, left = Transcript.MaxSignatures; index >= 0; index--)
        {
            turns[index] = turns[index]
                .Changing<ThoughtPart>(thought =>
                    left-- > 0 ? new ThoughtPart(ThoughtSignature.Read(thought.Signature) ?? "") : null
                );
        }

        return turns;
    }

    private async Task WriteAsync(LiveRun live, IAsyncEnumerator<GenerationEvent> events, bool isStored)
    {
        Run run;
        ApiException? failure = null;
        try
        {
            run = await ReadAsync(live, events);
        }
        catch (OperationCanceledException)
        {
            run = live.Begun with { Status = RunStatus.Cancelled };
        }
        catch (Exception fault)
        {
            run = Fail(fault);
        }

        run = run with { Updated = options.Clock.GetUtcNow() };
        try
        {
            if (isStored)
            {
                store.Finish(run);
            }
        }
        catch (Exception fault)
        {
            run = Fail(fault);
        }

        // Only after it is stored, or a reader would find it unfinished with nobody writing it.
        _running.TryRemove(run.Id, out _);
        live.End(run, failure);

        Run Fail(Exception fault)
        {
            failure = _log.Explain(fault, options);
            return live.Begun with { Status = RunStatus.Failed, Message = failure.Message };
        }
    }

    private static async Task<Run> ReadAsync(LiveRun live, IAsyncEnumerator<GenerationEvent> events)
    {
        var builder = new ResponseBuilder();
        await using (events)
        {
            // The first event was read when the request was accepted.
            do
            {
                foreach (MessagePart piece in builder.Add(events.Current))
                {
                    live.Add(piece);
                }
            } while (await events.MoveNextAsync());
        }

        GenerationResponse response = builder.Response;
        Candidate answer = response.Candidates[0];
        return live.Begun with
        {
            Status =
                answer.Reason == FinishReason.MaxTokens ? RunStatus.Incomplete
                : answer.Calls.Count > 0 ? RunStatus.RequiresAction
                : RunStatus.Completed,
            Message = answer.Message,
            Output = answer.Parts,
            Usage = response.Usage,
        };
    }
}
