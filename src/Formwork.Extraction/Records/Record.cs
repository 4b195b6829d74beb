namespace Formwork.Extraction.Records;

/// <summary>
/// One unit of work: a document, or a row of a table. It has a text, bytes or an error, or else its source is a file to
/// read.
/// </summary>
/// <param name="Origin">Its file, by a path that does not depend on the working folder. Empty for a pipe.</param>
/// <param name="Key">What tells it from the other records of its origin, in any run.</param>
/// <param name="Source">Its file, as the user would write it.</param>
/// <param name="Id">Its id, as JSON.</param>
internal sealed record Record(string Origin, string Key, string Source, string Id)
{
    /// <summary>Of its content. A row is done again when this changes.</summary>
    public string Hash { get; init; } = "";

    public string? Text { get; init; }

    /// <summary>A document that came through a pipe or out of an archive, and so cannot be read again.</summary>
    public byte[]? Bytes { get; init; }

    public string? Error { get; init; }

    /// <summary>See <see cref="Records.Labels"/>.</summary>
    public string? Labels { get; init; }

    /// <summary>The columns that go with it to the output, as a JSON object.</summary>
    public string? Carried { get; init; }

    /// <summary>The one page of its document that it is, from 1.</summary>
    public int? Page { get; init; }
}
