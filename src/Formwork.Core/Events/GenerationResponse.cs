namespace Formwork;

/// <summary>A whole response: a stream of events, collected.</summary>
internal sealed record GenerationResponse(
    string Model,
    IReadOnlyList<Candidate> Candidates,
    Usage Usage,
    IReadOnlyList<RequestWarning> Warnings
)
{
    /// <summary>Null if nothing was looked up.</summary>
    public SourcesConsulted? Sources { get; init; }

    public static async Task<GenerationResponse> CollectAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        GenerationStarted? started = null;
        var parts = new List<GenerationEvent>();
        var ends = new List<CandidateFinished>();
        SourcesConsulted? sources = null;
        var supports = new List<SupportFound>();
        await foreach (GenerationEvent item in events.ConfigureAwait(false))
        {
            switch (item)
            {
                case GenerationStarted start:
                    started = start;
                    break;
                case TextDelta or ThoughtDelta or ThoughtFinished or FunctionCalled or FieldsExplained:
                    parts.Add(item);
                    break;
                case SourcesConsulted consulted:
                    sources = consulted;
                    break;
                case SupportFound support:
                    supports.Add(support);
                    break;
                case CandidateFinished end:
                    ends.Add(end);
                    break;
                case GenerationFinished finished when started is not null:
                    Candidate[] candidates =
                    [
                        .. ends.OrderBy(end => end.Candidate).Select(end => Join(end, parts, supports)),
                    ];
                    return new GenerationResponse(started.Model, candidates, finished.Usage, started.Warnings)
                    {
                        Sources = sources,
                    };
            }
        }

        throw new InvalidOperationException("The stream of events ended before its response was whole.");
    }

    private static Candidate Join(CandidateFinished end, List<GenerationEvent> parts, List<SupportFound> supports)
    {
        TextDelta[] texts = [.. parts.OfType<TextDelta>().Where(part => part.Candidate == end.Candidate)];
        FunctionCalled[] calls = [.. parts.OfType<FunctionCalled>().Where(part => part.Candidate == end.Candidate)];
        TokenChoice[] logprobs =
        [
            .. texts.SelectMany(part => part.Logprobs),
            .. calls.SelectMany(part => part.Logprobs),
        ];
        return new Candidate(
            string.Concat(texts.Select(part => part.Text)),
            end.Reason,
            end.Message,
            end.Tokens,
            logprobs
        )
        {
            Thought = string.Concat(
                parts.OfType<ThoughtDelta>().Where(part => part.Candidate == end.Candidate).Select(part => part.Text)
            ),
            ThoughtTokens = end.ThoughtTokens,
            Signature = parts
                .OfType<ThoughtFinished>()
                .FirstOrDefault(part => part.Candidate == end.Candidate)
                ?.Signature,
            Calls = [.. calls.Select(part => part.Call)],
            Fields = parts.OfType<FieldsExplained>().FirstOrDefault(part => part.Candidate == end.Candidate)?.Fields
                ?? [],
            Supports = [.. supports.Where(found => found.Candidate == end.Candidate).Select(found => found.Support)],
        };
    }
}

/// <summary>One whole answer. <see cref="CandidateFinished"/> and <see cref="TextDelta"/> describe its parts.</summary>
internal sealed record Candidate(
    string Text,
    FinishReason Reason,
    string? Message,
    int Tokens,
    IReadOnlyList<TokenChoice> Logprobs
)
{
    /// <summary>Empty unless the request asked to include thoughts.</summary>
    public string Thought { get; init; } = "";

    public int ThoughtTokens { get; init; }

    /// <summary>Null if it did not think.</summary>
    public byte[]? Signature { get; init; }

    public IReadOnlyList<FunctionCall> Calls { get; init; } = [];

    /// <summary>Empty unless the request asked to explain.</summary>
    public IReadOnlyList<FieldNote> Fields { get; init; } = [];

    public IReadOnlyList<GroundingSupport> Supports { get; init; } = [];
}
