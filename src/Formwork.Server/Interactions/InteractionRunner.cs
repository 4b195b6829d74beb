using System.Collections.Concurrent;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.Wire;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Interactions;

/// <summary>
/// Writes interactions apart from the requests that asked for them, so that waiting, streaming and polling are three
/// ways to watch one run.
/// </summary>
internal sealed class InteractionRunner(
    Dispatcher dispatcher,
    InteractionStore store,
    ServerOptions options,
    ILoggerFactory loggers
)
{
    private readonly ConcurrentDictionary<string, InteractionRun> _running = new();
    private readonly ILogger _log = loggers.CreateLogger(FaultLog.Category);

    /// <summary>Returns once the model has accepted the request, and the interaction is stored.</summary>
    /// <exception cref="ApiException">The request is refused, and nothing is stored.</exception>
    public async Task<InteractionRun> StartAsync(
        IGenerator generator,
        InteractionRequest asked,
        Translation translation,
        CancellationToken clientLeft
    )
    {
        string owner = translation.Exchange.Owner;
        GenerationRequest request = asked.Request with
        {
            Messages = [.. History(owner, asked.PreviousId), .. asked.Request.Messages],
            IsStreamed = asked.IsStreamed,
        };
        DateTimeOffset now = options.Clock.GetUtcNow();
        var interaction = new Interaction(
            Http.NewId(),
            owner,
            asked.PreviousId,
            generator.Model.Name,
            [.. Step.Of(asked.Request.Messages)]
        )
        {
            Created = now,
            Updated = now,
        };

        // It has no timer and no link, so it needs no disposal, and a late cancel is harmless.
        var cancellation = new CancellationTokenSource();
        IAsyncEnumerator<GenerationEvent> events = dispatcher
            .GenerateAsync(generator, request, translation, cancellation.Token)
            .GetAsyncEnumerator(cancellation.Token);
        try
        {
            await events.MoveNextAsync();
            if (asked.IsStored)
            {
                store.Add(interaction);
            }
        }
        catch
        {
            await events.DisposeAsync();
            throw;
        }

        var run = new InteractionRun(interaction, cancellation.CancelAsync);
        if (asked.IsStored)
        {
            _running[interaction.Id] = run;
        }

        CancellationTokenRegistration leaving = asked.IsBackground ? default : clientLeft.Register(cancellation.Cancel);
        _ = Task.Run(
            async () =>
            {
                await using (leaving)
                {
                    await WriteAsync(run, events, asked.IsStored);
                }
            },
            CancellationToken.None
        );
        return run;
    }

    /// <summary>The run of an interaction that this server is writing, or a finished one for what is stored.</summary>
    /// <exception cref="ApiException">The owner has no such interaction.</exception>
    public InteractionRun Find(string owner, string id) =>
        _running.TryGetValue(id, out InteractionRun? run) && run.Begun.Owner == owner
            ? run
            : InteractionRun.Of(store.Get(owner, id));

    public Task WaitForAllAsync() => Task.WhenAll(_running.Values.Select(run => run.Ended));

    private List<Message> History(string owner, string? previousId)
    {
        if (previousId is null)
        {
            return [];
        }

        Interaction previous = Find(owner, previousId).Current;
        return previous.Output is not null
            ? store.History(owner, previousId)
            : throw ApiException.Precondition(
                $"previous_interaction_id: That interaction's status is {previous.Status}, so it has no "
                    + "answer to go on from. Name one that has ended with an answer."
            );
    }

    private async Task WriteAsync(InteractionRun run, IAsyncEnumerator<GenerationEvent> events, bool isStored)
    {
        Interaction interaction;
        ApiException? failure = null;
        try
        {
            interaction = await ReadAsync(run, events);
        }
        catch (OperationCanceledException)
        {
            interaction = run.Begun with { Status = InteractionStatus.Cancelled };
        }
        catch (Exception fault)
        {
            interaction = Fail(fault);
        }

        interaction = interaction with { Updated = options.Clock.GetUtcNow() };
        try
        {
            if (isStored)
            {
                store.Finish(interaction);
            }
        }
        catch (Exception fault)
        {
            interaction = Fail(fault);
        }

        // Only after it is stored, or a reader would find it unfinished with nobody writing it.
        _running.TryRemove(interaction.Id, out _);
        run.End(interaction, failure);

        Interaction Fail(Exception fault)
        {
            failure = _log.Explain(fault);
            return run.Begun with { Status = InteractionStatus.Failed, Message = failure.Message };
        }
    }

    private static async Task<Interaction> ReadAsync(InteractionRun run, IAsyncEnumerator<GenerationEvent> events)
    {
        Interaction interaction = run.Begun;
        var maker = new StepMaker();
        await using (events)
        {
            while (await events.MoveNextAsync())
            {
                maker.Read(events.Current).ForEach(run.Add);
                switch (events.Current)
                {
                    case CandidateFinished end:
                        List<Step> steps = run.Steps();
                        string status =
                            end.Reason == FinishReason.MaxTokens ? InteractionStatus.Incomplete
                            : steps.Exists(step => step is CallStep) ? InteractionStatus.RequiresAction
                            : InteractionStatus.Completed;
                        interaction = interaction with { Status = status, Message = end.Message, Output = steps };
                        break;
                    case GenerationFinished finished:
                        interaction = interaction with { Usage = finished.Usage };
                        break;
                }
            }
        }

        return interaction;
    }
}
