namespace Formwork.Documents;

/// <summary>
/// The text of a file, with its headings as in Markdown and <c> | </c> between a table's cells, and its title if it
/// gives one.
/// </summary>
internal sealed record Document(string? Title, string Text)
{
    /// <summary>Where each page starts in the text. Empty for a format that has no pages.</summary>
    public IReadOnlyList<int> PageStarts { get; init; } = [];

    /// <summary>What the text leaves out, or may have wrong. Whoever shows the text to a model reports these.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The page of a place in the text, from 1.</summary>
    public int? PageAt(int offset) => PageStarts.Count == 0 ? null : PageStarts.Count(start => start <= offset);
}
