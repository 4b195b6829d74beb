using System.Threading.Channels;

namespace Formwork.Steps;

/// <summary>
/// Joins the steps of all candidates into one stream of events. Any number of threads may call it at once.
/// </summary>
internal sealed class SteppedResponse(string model, Assessment assessment)
{
    // Writing never waits for the reader. The token limit bounds what can pile up.
    private readonly Channel<GenerationEvent> _events = Channel.CreateUnbounded<GenerationEvent>(
        new UnboundedChannelOptions { SingleReader = true }
    );
    private readonly Lock _gate = new();
    private int? _cachedTokens;

    public ChannelReader<GenerationEvent> Events => _events.Reader;

    public bool HasStarted { get; private set; }

    /// <summary>Writes the candidates side by side. It never fails: the first fault ends the stream instead.</summary>
    public async Task WriteAsync(int candidates, Func<int, Task<CandidateFinished>> writeAsync)
    {
        CandidateFinished?[] ends = await Task.WhenAll(Enumerable.Range(0, candidates).Select(WriteOneAsync))
            .ConfigureAwait(false);
        Send(
            new GenerationFinished(
                new Usage(assessment.PromptTokens, ends.Sum(end => end?.Tokens ?? 0))
                {
                    Media = assessment.Media,
                    ThoughtTokens = ends.Sum(end => end?.ThoughtTokens ?? 0),
                    ToolUsePromptTokens = ends.Sum(end => end?.ToolTokens ?? 0),
                    CachedTokens = Math.Min(_cachedTokens ?? 0, assessment.PromptTokens),
                }
            )
        );
        _events.Writer.TryComplete();

        async Task<CandidateFinished?> WriteOneAsync(int candidate)
        {
            try
            {
                CandidateFinished end = await writeAsync(candidate).ConfigureAwait(false) with
                {
                    Candidate = candidate,
                };
                Send(end);
                return end;
            }
            catch (Exception fault)
            {
                _events.Writer.TryComplete(fault);
                return null;
            }
        }
    }

    /// <summary>
    /// Starts the stream once the engine has taken a first step, so that a busy one can still refuse the request.
    /// </summary>
    /// <param name="stepWarnings">
    /// The step's warnings. Those about its own format and limit are none of the caller's business.
    /// </param>
    public void Start(IEnumerable<RequestWarning> stepWarnings)
    {
        lock (_gate)
        {
            if (!HasStarted)
            {
                HasStarted = true;
                IEnumerable<RequestWarning> general = stepWarnings.Where(warning =>
                    warning.Field is not (RequestField.Format or RequestField.MaxOutputTokens)
                );
                _events.Writer.TryWrite(
                    new GenerationStarted(model, assessment.PromptTokens, [.. assessment.Warnings.Union(general)])
                );
            }
        }
    }

    public void Send(GenerationEvent item)
    {
        Start([]);
        _events.Writer.TryWrite(item);
    }

    /// <summary>Only the first step tells what the model held before the request came.</summary>
    public void Note(Usage step)
    {
        lock (_gate)
        {
            _cachedTokens ??= step.CachedTokens;
        }
    }
}
