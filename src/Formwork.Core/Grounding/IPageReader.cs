namespace Formwork.Grounding;

/// <summary>Reads web pages. Any number of threads may call it at once.</summary>
internal interface IPageReader
{
    /// <summary>A page that cannot be read is a result, not an exception.</summary>
    Task<Page> ReadAsync(string url, CancellationToken cancellationToken);
}

/// <summary>A page's title and main text, or why there are none.</summary>
internal sealed record Page(string Url, UrlStatus Status)
{
    public string Title { get; init; } = "";

    public string Text { get; init; } = "";

    /// <summary>What the text leaves out, as whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A whole sentence, unless the page was read.</summary>
    public string? Fault { get; init; }
}
