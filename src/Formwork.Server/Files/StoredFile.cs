namespace Formwork.Server.Files;

/// <summary>A file, or an upload that is to become one.</summary>
/// <param name="Owner">Whose it is.</param>
/// <param name="Id">Its name after <c>files/</c>, unique for its owner.</param>
/// <param name="UploadId">The secret in its upload URL, and the name of its bytes in the data folder.</param>
/// <param name="MimeType">As the client gave it, with any charset.</param>
internal sealed record StoredFile(string Owner, string Id, string UploadId, string MimeType)
{
    /// <summary>Grows with each file, for paging.</summary>
    public long Position { get; init; }

    public string? DisplayName { get; init; }

    /// <summary>One of <see cref="FilePurposes"/>. Null for a file that came through Gemini's routes.</summary>
    public string? Purpose { get; init; }

    public long? DeclaredSize { get; init; }

    /// <summary>The bytes that are safely stored.</summary>
    public long Size { get; init; }

    /// <summary>In base64. Null until the upload is finalized.</summary>
    public string? Sha256 { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Expires { get; init; }

    public bool IsWhole => Sha256 is not null;

    public string Name => $"files/{Id}";
}

/// <summary>What OpenAI's files are for. These words are stored.</summary>
internal static class FilePurposes
{
    public const string Batch = "batch";
    public const string BatchOutput = "batch_output";
    public const string UserData = "user_data";

    public static IReadOnlyList<string> Uploaded { get; } = [Batch, UserData, "assistants", "vision"];
}
