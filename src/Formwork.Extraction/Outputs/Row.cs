namespace Formwork.Extraction.Outputs;

/// <summary>
/// The result of a <see cref="Records.Record"/>, whose first members it shares. It has data or an error.
/// </summary>
internal sealed record Row(string Origin, string Key, string Hash, string Source, string Id)
{
    /// <summary>Its key in the ledger that it was read from.</summary>
    public long Number { get; init; }

    /// <summary>JSON that fits the schema.</summary>
    public string? Data { get; init; }

    public string? Error { get; init; }

    /// <summary>Where the job carries columns of its input, those that the record has, as a JSON object.</summary>
    public string? Carried { get; init; }

    /// <summary>The error with its record's name, which a fault of the input has already.</summary>
    public string? PlacedError =>
        Error is null || Error.Contains(Source, StringComparison.Ordinal) ? Error : $"{Source}, id {Id}: {Error}";

    /// <summary>Whether the error would likely befall any other record too. It is not stored.</summary>
    public bool IsModelsFault { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Where the job explains, each <see cref="Answers.Field"/> as JSON.</summary>
    public string? Fields { get; init; }

    /// <summary>Where the job explains, the text that the fields' offsets count in.</summary>
    public string? Text { get; init; }
}
