namespace Formwork.Grounding;

/// <summary>A request with as much of the findings in its prompt as the context has room for.</summary>
/// <param name="Request">What the model is asked.</param>
/// <param name="Chunks">What it is shown.</param>
/// <param name="Passages">The passages of each chunk.</param>
/// <param name="Tokens">The length of the prompt.</param>
internal sealed record Briefing(
    GenerationRequest Request,
    IReadOnlyList<GroundingChunk> Chunks,
    IReadOnlyList<IReadOnlyList<Passage>> Passages,
    int Tokens
)
{
    /// <summary>Where the findings stand in <see cref="Request"/>: at the start of one message.</summary>
    public (int Message, int Length) Inserted { get; init; }

    /// <summary>
    /// The same span in the request as it was made. Null for one in the findings, which are no part of that.
    /// </summary>
    public Quote? InOriginal(Quote? quote) =>
        quote is null || quote.Message != Inserted.Message ? quote
        : quote.Start < Inserted.Length ? null
        : quote with { Start = quote.Start - Inserted.Length, End = quote.End - Inserted.Length };
}
