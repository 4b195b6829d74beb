namespace Formwork;

/// <summary>
/// What was looked up for all candidates. It comes once, straight after <see cref="GenerationStarted"/>, and only if
/// there was a search, a retrieval score or a URL to read.
/// </summary>
internal sealed record SourcesConsulted : GenerationEvent
{
    /// <summary>Empty if there was no search.</summary>
    public IReadOnlyList<string> Queries { get; init; } = [];

    /// <summary>The queries as escaped HTML. Null if there was no search.</summary>
    public string? EntryPoint { get; init; }

    /// <summary>The model's probability that it needed to search, if the request had a dynamic threshold.</summary>
    public double? RetrievalScore { get; init; }

    /// <summary>What the model was shown: the pages that were read, then the results of the search.</summary>
    public IReadOnlyList<GroundingChunk> Chunks { get; init; } = [];

    /// <summary>The prompt's URLs, in its order.</summary>
    public IReadOnlyList<UrlOutcome> Urls { get; init; } = [];
}

/// <summary>
/// A stretch of a candidate's answer is backed by chunks. It comes before any text that follows the stretch, so
/// possibly before the stretch's own last delta, and before the candidate's calls and its
/// <see cref="CandidateFinished"/>.
/// </summary>
internal sealed record SupportFound(int Candidate, GroundingSupport Support) : GenerationEvent;

/// <summary>Text from one source.</summary>
/// <param name="Uri">A web address, or a <c>file:</c> URI for an indexed file.</param>
/// <param name="Title">The page's or file's title.</param>
/// <param name="Text">As much of it as the model was shown.</param>
internal sealed record GroundingChunk(string Uri, string Title, string Text);

/// <summary>A sentence, or a value in JSON, and the chunks that back it.</summary>
/// <param name="Start">In UTF-8 bytes of the candidate's joined <see cref="TextDelta"/>s.</param>
/// <param name="End">The same, exclusive.</param>
/// <param name="Text">Exactly those bytes. A JSON string is given without its quotes, and with its escapes.</param>
/// <param name="Citations">At least one, the most confident first.</param>
internal sealed record GroundingSupport(int Start, int End, string Text, IReadOnlyList<Citation> Citations);

/// <summary>
/// An index into <see cref="SourcesConsulted.Chunks"/>, and how much of the text that chunk backs, up to 1.
/// </summary>
internal readonly record struct Citation(int Chunk, double Confidence);

/// <summary>How reading a URL went. The cause of a failure is among the response's warnings.</summary>
internal sealed record UrlOutcome(string Url, UrlStatus Status);

/// <summary>These names go on the wire, and into stored interactions.</summary>
internal enum UrlStatus
{
    Success,
    Error,

    /// <summary>The page asks for payment or a login.</summary>
    Paywall,

    /// <summary>The address is not public, and the operator has not allowed such addresses.</summary>
    Unsafe,
}
