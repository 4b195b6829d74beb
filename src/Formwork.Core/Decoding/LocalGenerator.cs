using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Formwork.Prompts;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Decoding;

/// <summary>Answers requests by decoding a model in this process, which it owns.</summary>
internal sealed class LocalGenerator(
    string name,
    ITokenModel model,
    ITokenizer tokenizer,
    ModelOptions options,
    SamplingOptions? advised = null
) : IGenerator
{
    private readonly Planner _planner = new(
        tokenizer,
        model.ContextSize,
        Usable(options.Methods & model.Methods),
        advised
    );
    private readonly Scheduler _scheduler = new(
        model,
        new Sampler(tokenizer.Vocabulary),
        options,
        options.Methods & model.Methods
    );

    public ModelInfo Model { get; } =
        new(name, model.ContextSize)
        {
            Methods = options.Methods & (model.Methods | Methods.Passages),
            Sampling = advised,
            Layout = tokenizer.Layout,
            Senses = tokenizer.Senses,
            Media =
                (tokenizer.Senses?.Sees == true ? MediaKinds.Image : 0)
                | (tokenizer.Senses?.SampleRate > 0 ? MediaKinds.Audio : 0),
        };

    public async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();

        // Before the work of planning, which an overloaded model would do in vain.
        _scheduler.Queue.RequireRoom(1, request.CacheScope);
        AnswerPlan plan = _planner.Plan(request);

        // Writing never waits for the reader. The token limit bounds what can pile up.
        var events = Channel.CreateUnbounded<GenerationEvent>(
            new UnboundedChannelOptions { SingleReader = true, SingleWriter = true }
        );
        using var leaving = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Answer[] answers =
        [
            .. Enumerable.Range(0, request.CandidateCount).Select(index => new Answer(plan, index, events.Writer)),
        ];
        _scheduler.Queue.Add([.. answers.Select(answer => new Sequence(answer, leaving.Token))]);
        try
        {
            yield return new GenerationStarted(Model.Name, plan.Prompt.Length, plan.Warnings);
            int unfinished = request.CandidateCount;
            int outputTokens = 0;
            await foreach (GenerationEvent item in events.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
            {
                cancellationToken.ThrowIfCancellationRequested();
                yield return item;
                if (item is CandidateFinished finished)
                {
                    outputTokens += finished.Tokens;
                    if (--unfinished == 0)
                    {
                        yield return new GenerationFinished(
                            new Usage(plan.Prompt.Length, outputTokens)
                            {
                                CachedTokens = answers[0].CachedTokens ?? 0,
                                Media = tokenizer.CountMedia(plan.Prompt),
                            }
                        );
                        yield break;
                    }
                }
            }

            throw new OperationCanceledException(cancellationToken);
        }
        finally
        {
            leaving.Cancel();
        }
    }

    public ValueTask<Assessment> AssessAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) => ValueTask.FromResult(_planner.Assess(request));

    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        return ValueTask.FromResult(_planner.CountTokens(request));
    }

    public ValueTask DisposeAsync() => _scheduler.DisposeAsync();

    private static Methods Usable(Methods methods) =>
        methods.HasFlag(Methods.ForcedText | Methods.WholeOptions)
            ? methods
            : methods & ~(Methods.WholeOptions | Methods.ShortLists);
}
