namespace Formwork.Server.Batches;

/// <summary>Requests that are answered when the model has time, and whose answers are fetched later.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Owner">Whose it is.</param>
/// <param name="Endpoint">One of <see cref="BatchEndpoint"/>.</param>
internal sealed record Batch(string Id, string Owner, string Endpoint)
{
    /// <summary>Grows with each batch, for paging.</summary>
    public long Position { get; init; }

    /// <summary>One of <see cref="BatchState"/>.</summary>
    public string State { get; init; } = BatchState.Running;

    /// <summary>What a Gemini batch called its model. OpenAI's lines each name their own.</summary>
    public string? Model { get; init; }

    /// <summary>Gemini's display name, or OpenAI's metadata as JSON.</summary>
    public string? Label { get; init; }

    /// <summary>The id of the file that it was read from. Null for requests that came inline.</summary>
    public string? InputFile { get; init; }

    public long Total { get; init; }

    public long Succeeded { get; init; }

    public long Failed { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Updated { get; init; }

    public DateTimeOffset Expires { get; init; }

    public bool IsOpenAI => Endpoint.StartsWith('/');

    public bool HasEnded => State is BatchState.Completed or BatchState.Cancelled;

    /// <summary>The file of its answers, once it has ended. Gemini's has the errors too.</summary>
    public string? OutputFile =>
        HasEnded && InputFile is not null && (Succeeded > 0 || !IsOpenAI) ? FileOf("out") : null;

    public string? ErrorFile => HasEnded && IsOpenAI && Failed > 0 ? FileOf("err") : null;

    // Gemini's SDKs find a file's id only if it is all letters and digits.
    private string FileOf(string kind) => IsOpenAI ? $"file-{Id[^24..]}{kind}" : $"{Id}{kind}";
}

/// <summary>One request of a batch.</summary>
/// <param name="Number">Its line in the file, or its place in the list, from 1.</param>
/// <param name="Key">What the client knows it by, as JSON.</param>
/// <param name="Request">Its body. It is empty once it has been answered.</param>
internal sealed record BatchLine(long Number, string? Key, string Request)
{
    /// <summary>The HTTP status that it would have had by itself. Null until it has been answered.</summary>
    public int? Status { get; init; }

    /// <summary>The body that it would have had by itself, as JSON.</summary>
    public string? Response { get; init; }

    /// <summary>What its <c>Formwork-Warning</c> header would have been.</summary>
    public string? Warnings { get; init; }
}

/// <summary>These words are stored.</summary>
internal static class BatchState
{
    public const string Running = "running";
    public const string Cancelling = "cancelling";
    public const string Completed = "completed";
    public const string Cancelled = "cancelled";
}

/// <summary>The routes that a batch can stand for. These words are stored.</summary>
internal static class BatchEndpoint
{
    public const string GenerateContent = "generateContent";
    public const string EmbedContent = "embedContent";
    public const string Chat = "/v1/chat/completions";
    public const string Responses = "/v1/responses";
    public const string Embeddings = "/v1/embeddings";
}
