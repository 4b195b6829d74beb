using Formwork.Looping;

namespace Formwork;

/// <summary>A whole response: a stream of events, collected by a <see cref="ResponseBuilder"/>.</summary>
internal sealed record GenerationResponse(
    string Model,
    IReadOnlyList<Candidate> Candidates,
    Usage Usage,
    IReadOnlyList<RequestWarning> Warnings
)
{
    /// <summary>Null if nothing was looked up.</summary>
    public SourcesConsulted? Sources { get; init; }

    /// <summary>Nobody has seen a part of these answers, so the repeats of their loops are taken out.</summary>
    public static async Task<GenerationResponse> CollectAsync(IAsyncEnumerable<GenerationEvent> events)
    {
        var builder = new ResponseBuilder();
        await foreach (GenerationEvent item in events.ConfigureAwait(false))
        {
            builder.Add(item);
        }

        GenerationResponse response = builder.Response;
        return response with { Candidates = [.. response.Candidates.Select(LoopTrimmer.Trim)] };
    }
}

/// <summary>One whole answer.</summary>
/// <param name="Parts">The model's turn: what was looked up, its thoughts and code, and its text and calls.</param>
/// <param name="End">How it ended.</param>
internal sealed record Candidate(IReadOnlyList<MessagePart> Parts, CandidateFinished End)
{
    public string Text { get; } = string.Concat(Parts.OfType<TextPart>().Select(part => part.Text));

    /// <summary>Empty unless the request asked to include thoughts.</summary>
    public string Thought => string.Concat(Parts.OfType<ThoughtPart>().Select(part => part.Text));

    /// <summary>That of its last thought. Null if it did not think.</summary>
    public byte[]? Signature => Parts.OfType<ThoughtPart>().LastOrDefault()?.Signature;

    public IReadOnlyList<FunctionCall> Calls => [.. Parts.OfType<FunctionCall>()];

    public FinishReason Reason => End.Reason;

    public string? Message => End.Message;

    public int Tokens => End.Tokens;

    public int ThoughtTokens => End.ThoughtTokens;

    /// <summary>Empty unless the request asked for them.</summary>
    public IReadOnlyList<TokenChoice> Logprobs { get; init; } = [];

    /// <summary>Empty unless the request asked to explain.</summary>
    public IReadOnlyList<FieldNote> Fields { get; init; } = [];

    public IReadOnlyList<GroundingSupport> Supports { get; init; } = [];
}
