using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Formwork.Remote.Answers;
using Formwork.Remote.Engines;
using Formwork.Remote.Transport;
using Formwork.Thinking;

namespace Formwork.Remote;

/// <summary>Answers requests by asking an engine, and passes on only what the format allows.</summary>
internal sealed class RemoteGenerator(Engine engine, RemoteOptions options) : IGenerator, INativeThinker
{
    /// <summary>Enough for a model that thinks to open its thought.</summary>
    private const int ProbeTokens = 16;

    private readonly RemotePlanner _planner = new(engine, options.Attempts);
    private bool? _thinks = engine.Model.Thinks;

    public ModelInfo Model { get; } =
        new(engine.Model.Name, engine.Model.ContextSize) { Media = engine.Model.Media, Servers = engine.Fleet.Count };

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        RemotePlan plan = _planner.Plan(request);

        // Writing never waits for the reader. The limit on a reply's size bounds what can pile up.
        var events = Channel.CreateUnbounded<GenerationEvent?>(new UnboundedChannelOptions { SingleReader = true });
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task<Usage[]> writing = Task.WhenAll(
            Enumerable
                .Range(0, request.CandidateCount)
                .Select(index => WriteAsync(plan, index, events.Writer, leaving.Token))
        );
        try
        {
            bool hasStarted = false;
            for (
                int unfinished = request.CandidateCount;
                unfinished > 0 && await events.Reader.WaitToReadAsync(cancellationToken).ConfigureAwait(false);

            )
            {
                if (!hasStarted)
                {
                    // An engine counts the prompt only at the end.
                    hasStarted = true;
                    yield return new GenerationStarted(Model.Name, PromptTokens: 0, plan.Warnings);
                }

                if (events.Reader.TryRead(out GenerationEvent? item) && item is not null)
                {
                    unfinished -= item is CandidateFinished ? 1 : 0;
                    yield return item;
                }
            }

            Usage[] usages = await writing.ConfigureAwait(false);
            yield return new GenerationFinished(
                usages[0] with
                {
                    OutputTokens = usages.Sum(usage => usage.OutputTokens),
                    ThoughtTokens = usages.Sum(usage => usage.ThoughtTokens),
                }
            );
        }
        finally
        {
            await leaving.CancelAsync().ConfigureAwait(false);
            await ((Task)writing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async ValueTask<int> CountTokensAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    )
    {
        Question question = _planner.Plan(request with { MaxOutputTokens = null }).Question;
        try
        {
            return await engine.CountTokensAsync(question, cancellationToken).ConfigureAwait(false);
        }
        catch (RefusalException refusal) when (refusal.IsAboutContext)
        {
            return Math.Max(question.EstimateTokens(), Model.ContextSize);
        }
        catch (RefusalException refusal)
        {
            throw refusal.Explain();
        }
        catch (BrokenReplyException fault)
        {
            throw new ModelException($"The tokens were not counted: {fault.Message}", fault);
        }
    }

    /// <summary>
    /// Where a server does not say, which depends on its model and its reasoning parser, it is asked once for a few
    /// tokens.
    /// </summary>
    public async ValueTask<bool> ThinksAsync(CancellationToken cancellationToken)
    {
        var probe = new Question("", [new Message(Role.User, "What is 17 times 23?")])
        {
            MaxTokens = ProbeTokens,
            Thinking = new ThinkingOptions { Budget = ThinkingOptions.Dynamic },
        };
        try
        {
            return _thinks ??= await engine
                .AskAsync(probe, cancellationToken)
                .AnyAsync(piece => piece.Thought.Length > 0, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is RefusalException or BrokenReplyException)
        {
            _thinks = fault is RefusalException { IsAboutThinking: true } or RefusalException { IsAboutTemplate: true }
                ? false
                : null;
            return false;
        }
    }

    public ValueTask DisposeAsync() => engine.Fleet.DisposeAsync();

    private async Task<Usage> WriteAsync(
        RemotePlan plan,
        int index,
        ChannelWriter<GenerationEvent?> events,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await new CandidateWriter(engine, plan, index, events)
                .WriteAsync(cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception fault)
        {
            // The reader hears of it at once, and not when the other candidates are done.
            events.TryComplete(fault);
            throw;
        }
    }
}
