using System.Collections.Frozen;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Formwork.Text;

namespace Formwork.Documents.Html;

/// <summary>Reduces a page to its text. It runs no script and loads nothing.</summary>
internal static partial class HtmlText
{
    private const int MaxTitleLength = 200;

    /// <summary>
    /// Parsing takes time in the square of the depth, so a small page of unclosed tags could take hours.
    /// </summary>
    private static readonly TimeSpan MaxParsingTime = TimeSpan.FromSeconds(20);

    private static readonly FrozenSet<string> Unread = Set(
        "head script style template noscript svg canvas iframe object select"
    );
    private static readonly FrozenSet<string> Furniture = Set("button textarea dialog nav aside");
    private static readonly FrozenSet<string> FurnitureRoles = Set(
        "navigation banner contentinfo complementary search dialog"
    );
    private static readonly FrozenSet<string> Paragraphs = Set(
        "p pre blockquote table ul ol dl section article header footer nav aside figure hr h1 h2 h3 h4 h5 h6"
    );
    private static readonly FrozenSet<string> Lines = Set(
        "div br li tr dt dd caption figcaption address summary center"
    );

    /// <exception cref="TextException">The page takes too long to parse.</exception>
    public static Document Read(string html, string name, bool mainTextOnly, CancellationToken cancellationToken)
    {
        long start = Stopwatch.GetTimestamp();
        void CheckTime()
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (Stopwatch.GetElapsedTime(start) > MaxParsingTime)
            {
                throw new TextException(
                    $"{name} takes over {MaxParsingTime.TotalSeconds} s to read as HTML. "
                        + "Close its tags, or save it as text."
                );
            }
        }

        IDocument page = new HtmlParser(new HtmlParserOptions { OnToken = (_, _) => CheckTime() }).ParseDocument(html);
        IElement[] elements = mainTextOnly
            ?
            [
                .. Walk(page.DocumentElement, mainTextOnly)
                    .Where(step => !step.IsEnd)
                    .Select(step => step.Node)
                    .OfType<IElement>(),
            ]
            : [];
        IElement? main = elements.FirstOrDefault(element =>
            element.LocalName == "main" || element.GetAttribute("role") == "main"
        ) ?? (elements.Where(element => element.LocalName == "article").ToArray() is [var only] ? only : null);

        // Some pages mark only a teaser as their article.
        string whole = Write(page.DocumentElement, mainTextOnly);
        string text =
            main is not null && Write(main, mainTextOnly) is var part && part.Length >= whole.Length / 5 ? part : whole;
        string title = Spaces()
            .Replace(
                page.Head?.Children.FirstOrDefault(element => element.LocalName == "title")?.TextContent ?? "",
                " "
            )
            .Trim();
        return new Document(
            title.Length == 0 ? null : string.Concat(title.EnumerateRunes().Take(MaxTitleLength)),
            text
        );
    }

    private static FrozenSet<string> Set(string names) => names.Split(' ').ToFrozenSet();

    private static string Write(IElement root, bool mainTextOnly)
    {
        var text = new StringBuilder();
        int preformatted = 0;
        foreach ((INode node, bool isEnd) in Walk(root, mainTextOnly))
        {
            if (node is IText run && !isEnd)
            {
                string words = preformatted > 0 ? run.Data : Spaces().Replace(run.Data, " ");
                text.Append(
                    preformatted == 0 && (text.Length == 0 || text[^1] is ' ' or '\n') ? words.TrimStart() : words
                );
            }
            else if (node is IElement { LocalName: var tag } element)
            {
                preformatted += tag == "pre" ? (isEnd ? -1 : 1) : 0;
                Break(
                    text,
                    Paragraphs.Contains(tag) ? 2
                        : Lines.Contains(tag) ? 1
                        : 0
                );
                text.Append(
                    isEnd
                        ? ""
                        : tag switch
                        {
                            ['h', >= '1' and <= '6' and var level] => new string('#', level - '0') + " ",
                            "td" or "th" when text.Length > 0 && text[^1] != '\n' => " | ",
                            "sup" or "sub" when element.FirstChild is not IText => " ",
                            _ => "",
                        }
                );
            }
        }

        return text.ToString().Trim();
    }

    private static void Break(StringBuilder text, int lineFeeds)
    {
        for (int count = 1; count <= lineFeeds && text.Length >= count; count++)
        {
            text.Append(text[^count] == '\n' ? "" : "\n");
        }
    }

    /// <summary>
    /// The start and the end of each node that a reader would see. It keeps its own stack, since a page may be nested
    /// to any depth.
    /// </summary>
    private static IEnumerable<(INode Node, bool IsEnd)> Walk(IElement root, bool mainTextOnly)
    {
        var pending = new Stack<(INode Node, bool IsEnd, bool IsInContent)>([(root, false, false)]);
        while (pending.TryPop(out var step))
        {
            if (step.IsEnd || step.Node is not IElement element)
            {
                yield return (step.Node, step.IsEnd);
            }
            else if (!IsUnread(element) && !(mainTextOnly && IsFurniture(element, step.IsInContent)))
            {
                yield return (element, false);
                pending.Push((element, true, false));
                bool isInContent =
                    step.IsInContent
                    || element.LocalName is "main" or "article" or "section"
                    || element.GetAttribute("role") == "main";
                for (int child = element.ChildNodes.Length - 1; child >= 0; child--)
                {
                    pending.Push((element.ChildNodes[child], false, isInContent));
                }
            }
        }
    }

    private static bool IsFurniture(IElement element, bool isInContent) =>
        Furniture.Contains(element.LocalName)
        || (!isInContent && element.LocalName is "header" or "footer")
        || FurnitureRoles.Contains(element.GetAttribute("role") ?? "");

    private static bool IsUnread(IElement element) =>
        Unread.Contains(element.LocalName)
        || element.HasAttribute("hidden")
        || (element.LocalName is not ("html" or "body") && Hiding().IsMatch(element.GetAttribute("style") ?? ""));

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"display\s*:\s*none|visibility\s*:\s*hidden", RegexOptions.IgnoreCase)]
    private static partial Regex Hiding();
}
