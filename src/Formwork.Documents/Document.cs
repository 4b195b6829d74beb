using System.Globalization;
using System.Text;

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

    public static Document OfPages(IEnumerable<string> pages)
    {
        var text = new StringBuilder();
        var starts = new List<int>();
        foreach (string page in pages)
        {
            starts.Add(text.Append(text.Length > 0 && page.Length > 0 ? "\n\n" : "").Length);
            text.Append(page);
        }

        return new Document(null, text.ToString()) { PageStarts = starts };
    }

    /// <summary>Some pages as a warning names them.</summary>
    public static string NamePages(IReadOnlyList<int> numbers) =>
        (numbers.Count == 1 ? "page " : "pages ")
        + string.Join(", ", numbers.Take(10))
        + (numbers.Count > 10 ? string.Create(CultureInfo.InvariantCulture, $" and {numbers.Count - 10} more") : "");

    /// <summary>The page of a place in the text, from 1.</summary>
    public int? PageAt(int offset) => PageStarts.Count == 0 ? null : PageStarts.Count(start => start <= offset);

    /// <summary>One page, from 1, as a document in which it keeps its number.</summary>
    public Document Page(int number) =>
        number > PageStarts.Count
            ? this with
            {
                Text = number == 1 ? Text : "",
            }
            : this with
            {
                Text = Text[PageStarts[number - 1]..(number < PageStarts.Count ? PageStarts[number] : Text.Length)]
                    .TrimEnd(),
                PageStarts = new int[number],
            };
}
