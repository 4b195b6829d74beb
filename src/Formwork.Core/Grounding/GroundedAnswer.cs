using Formwork.Hosted;

namespace Formwork.Grounding;

/// <summary>
/// Reads the answer to a briefing as it streams. It adds the sources and what they back, and takes the retrieved text
/// out of the prompt's counts and of quotes' offsets.
/// </summary>
internal sealed class GroundedAnswer(HostedTurn turn, Briefing briefing, int retrievedTokens)
{
    private readonly SupportJudge _judge = new(briefing.Passages);
    private readonly ClaimReader[] _readers =
    [
        .. Enumerable.Range(0, turn.Request.CandidateCount).Select(_ => ClaimReader.For(turn.Request.Format)),
    ];

    /// <summary>The events that stand for one of the model's.</summary>
    public IEnumerable<GenerationEvent> Read(GenerationEvent item) =>
        item switch
        {
            GenerationStarted started => Start(started),
            TextDelta delta => Supports(delta.Candidate, _readers[delta.Candidate].Read(delta.Text)).Append(item),
            FunctionCalled called => AfterText(called.Candidate, item),
            FieldsExplained explained => AfterText(
                explained.Candidate,
                explained with
                {
                    Fields =
                    [
                        .. explained.Fields.Select(field => field with { Quote = briefing.InOriginal(field.Quote) }),
                    ],
                }
            ),
            CandidateFinished end => AfterText(end.Candidate, item),
            GenerationFinished finished => [finished with { Usage = Apportion(finished.Usage) }],
            _ => [item],
        };

    private IEnumerable<GenerationEvent> Start(GenerationStarted started)
    {
        yield return started with
        {
            PromptTokens = OwnTokens(started.PromptTokens),
            Warnings = [.. started.Warnings, .. turn.Warnings],
        };
        if (turn is not { Queries: [], Pages: [], RetrievalScore: null })
        {
            yield return new SourcesConsulted
            {
                Queries = turn.Queries,
                EntryPoint = turn.Queries.Count == 0 ? null : EntryPoint.Render(turn.Queries),
                RetrievalScore = turn.RetrievalScore,
                Chunks = briefing.Chunks,
                Urls = [.. turn.Pages.Select(page => new UrlOutcome(page.Url, page.Status))],
            };
        }
    }

    private IEnumerable<GenerationEvent> Supports(int candidate, List<Claim> claims) =>
        claims.Select(_judge.Judge).OfType<GroundingSupport>().Select(support => new SupportFound(candidate, support));

    private IEnumerable<GenerationEvent> AfterText(int candidate, GenerationEvent next) =>
        Supports(candidate, _readers[candidate].Finish()).Append(next);

    // A remote engine's counts are estimates until it answers, and may then be lower.
    private int OwnTokens(int promptTokens) => Math.Max(0, promptTokens - retrievedTokens);

    private Usage Apportion(Usage usage)
    {
        int own = OwnTokens(usage.PromptTokens);
        return usage with
        {
            PromptTokens = own,
            CachedTokens = Math.Min(usage.CachedTokens, own),
            ToolUsePromptTokens = usage.ToolUsePromptTokens + usage.PromptTokens - own + turn.AdviceTokens,
        };
    }
}
