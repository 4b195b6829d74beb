using System.Runtime.CompilerServices;

namespace Formwork.Grounding;

/// <summary>
/// Adds search and URL context to a generator, which it owns. It goes outermost: it only puts text into the prompt and
/// reads the answer, so whatever the generator can do combines with it.
/// </summary>
internal sealed class GroundedGenerator(
    IGenerator inner,
    IReadOnlyList<ISearchSource> sources,
    IPageReader pages,
    bool alwaysSearches = false
) : IGenerator
{
    private readonly Searcher _searcher = new(inner, sources, alwaysSearches);

    public ModelInfo Model => inner.Model;

    /// <inheritdoc/>
    /// <exception cref="SearchException">Every source failed. This too comes in place of the first event.</exception>
    public IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        CancellationToken cancellationToken = default
    ) =>
        request is { Search: null, ReadsUrls: false }
            ? inner.GenerateAsync(request, cancellationToken)
            : GroundAsync(request, cancellationToken);

    /// <summary>Nothing is looked up, so retrieved text is not counted.</summary>
    public ValueTask<int> CountTokensAsync(GenerationRequest request, CancellationToken cancellationToken = default) =>
        inner.CountTokensAsync(Bare(request), cancellationToken);

    public ValueTask DisposeAsync() => inner.DisposeAsync();

    private static GenerationRequest Bare(GenerationRequest request) =>
        request with
        {
            Search = null,
            ReadsUrls = false,
        };

    private static SourcesConsulted Report(Findings findings, Briefing briefing) =>
        new()
        {
            Queries = findings.Queries,
            EntryPoint = findings.Queries.Count == 0 ? null : EntryPoint.Render(findings.Queries),
            RetrievalScore = findings.RetrievalScore,
            Chunks = briefing.Chunks,
            Urls = [.. findings.Pages.Select(page => new UrlOutcome(page.Url, page.Status))],
        };

    // A remote engine's counts are estimates until it answers, and may then be lower.
    private static int OwnTokens(int promptTokens, int retrievedTokens) => Math.Max(0, promptTokens - retrievedTokens);

    private static Usage Apportion(Usage usage, int retrievedTokens, int adviceTokens)
    {
        int own = OwnTokens(usage.PromptTokens, retrievedTokens);
        return usage with
        {
            PromptTokens = own,
            CachedTokens = Math.Min(usage.CachedTokens, own),
            ToolUsePromptTokens = usage.PromptTokens - own + adviceTokens,
        };
    }

    private async IAsyncEnumerable<GenerationEvent> GroundAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        if (request.Search is { } search)
        {
            _searcher.Check(search);
        }

        // Counting checks the request and its schema, so nothing is looked up for one that is refused anyway.
        int bareTokens = await CountTokensAsync(request, cancellationToken).ConfigureAwait(false);
        var question = new Question(request.Messages);
        Findings findings =
            bareTokens < Model.ContextSize
                ? await GatherAsync(request, question, cancellationToken).ConfigureAwait(false)
                : new();
        Briefing briefing = await new BriefingWriter(Bare(request), question, findings)
            .WriteAsync(inner, bareTokens, cancellationToken)
            .ConfigureAwait(false);
        int retrievedTokens = briefing.Tokens - bareTokens;

        var judge = new SupportJudge(briefing.Passages);
        ClaimReader[] readers =
        [
            .. Enumerable.Range(0, request.CandidateCount).Select(_ => ClaimReader.For(request.Format)),
        ];
        IEnumerable<GenerationEvent> Supports(int candidate, List<Claim> claims) =>
            claims
                .Select(judge.Judge)
                .OfType<GroundingSupport>()
                .Select(support => new SupportFound(candidate, support));
        IEnumerable<GenerationEvent> AfterText(int candidate, GenerationEvent next) =>
            Supports(candidate, readers[candidate].Finish()).Append(next);

        await foreach (
            GenerationEvent item in inner.GenerateAsync(briefing.Request, cancellationToken).ConfigureAwait(false)
        )
        {
            IEnumerable<GenerationEvent> events = item switch
            {
                GenerationStarted started =>
                [
                    started with
                    {
                        PromptTokens = OwnTokens(started.PromptTokens, retrievedTokens),
                        Warnings = [.. started.Warnings, .. findings.Warnings],
                    },
                    .. findings is { Queries: [], Pages: [], RetrievalScore: null }
                        ? []
                        : new[] { Report(findings, briefing) },
                ],
                TextDelta delta => Supports(delta.Candidate, readers[delta.Candidate].Read(delta.Text)).Append(item),
                FunctionCalled called => AfterText(called.Candidate, item),
                FieldsExplained explained => AfterText(
                    explained.Candidate,
                    explained with
                    {
                        Fields =
                        [
                            .. explained.Fields.Select(field =>
                                field with
                                {
                                    Quote = briefing.InOriginal(field.Quote),
                                }
                            ),
                        ],
                    }
                ),
                CandidateFinished end => AfterText(end.Candidate, item),
                GenerationFinished finished =>
                [
                    finished with
                    {
                        Usage = Apportion(finished.Usage, retrievedTokens, findings.AdviceTokens),
                    },
                ],
                _ => [item],
            };
            foreach (GenerationEvent next in events)
            {
                yield return next;
            }
        }
    }

    private async Task<Findings> GatherAsync(
        GenerationRequest request,
        Question question,
        CancellationToken cancellationToken
    )
    {
        var findings = new Findings();
        string[] urls = request.ReadsUrls ? PromptUrls.Find(request.Messages) : [];
        if (request.Search is { } search)
        {
            await _searcher.SearchAsync(search, question, findings, cancellationToken).ConfigureAwait(false);
        }

        findings.Pages.AddRange(
            await Task.WhenAll(urls.Select(url => pages.ReadAsync(url, cancellationToken))).ConfigureAwait(false)
        );
        findings.Warnings.AddRange(
            findings
                .Pages.SelectMany(page =>
                    page.Fault is null
                        ? page.Warnings.Select(warning => $"{page.Url}: {warning}")
                        : [$"{page.Url} was not read. {page.Fault}"]
                )
                .Select(message => new RequestWarning(RequestField.UrlContext, message))
        );
        return findings;
    }
}
