using System.Text;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Html;

/// <summary>
/// The few styles that change what a page says: what is hidden, struck, raised or numbered. They come from an element's
/// own style and from the page's style sheets. There is no cascade, so what any rule shows is not hidden.
/// </summary>
internal sealed partial class HtmlStyles
{
    /// <summary>Each rule is held against every element.</summary>
    private const int MaxRules = 1_000;

    private readonly Dictionary<IElement, StringBuilder> _rules = [];

    public HtmlStyles(IDocument page, bool readsSheets)
    {
        string sheets = readsSheets
            ? string.Join(
                '\n',
                page.GetElementsByTagName("style")
                    .Where(sheet => sheet.GetAttribute("media") != "print")
                    .Select(sheet => sheet.TextContent)
            )
            : "";
        (string Selector, string Style, bool IsConditional)[] rules =
        [
            .. Rules(Comment().Replace(sheets, "")).Where(rule => Telling().IsMatch(rule.Style)),
        ];
        foreach ((string selector, string style, bool isConditional) in rules.Length <= MaxRules ? rules : [])
        {
            // What holds only on some screens can show a text, but does not hide or change it.
            string kept =
                !isConditional ? style
                : Showing().IsMatch(style) ? "display:inline"
                : "";
            foreach (IElement element in kept.Length > 0 ? Select(page, selector) : [])
            {
                _rules.TryAdd(element, new StringBuilder());
                _rules[element].Append(kept).Append(';');
            }
        }
    }

    public static bool IsBlock(IElement element) =>
        element.GetAttribute("style") is { } style && Block().IsMatch(style);

    public bool IsHidden(IElement element) =>
        element.HasAttribute("hidden")
        || (
            element.LocalName is not ("html" or "body")
            && (
                Hiding().IsMatch(element.GetAttribute("style") ?? "")
                || (StyleOf(element) is var style && Hiding().IsMatch(style) && !Showing().IsMatch(style))
            )
        );

    public Look LookOf(IElement element)
    {
        string style = StyleOf(element);
        bool Has(Regex pattern) => style.Length > 0 && pattern.IsMatch(style);
        return (element.LocalName is "s" or "strike" or "del" || Has(Striking()) ? Look.Struck : Look.Plain)
            | (element.LocalName == "sup" || Has(Raising()) ? Look.Raised : Look.Plain)
            | (element.LocalName == "sub" || Has(Lowering()) ? Look.Lowered : Look.Plain);
    }

    /// <summary>
    /// A list's style as <see cref="Numerals"/> names it, empty for no numbers, or null if none is set.
    /// </summary>
    public string? NumberingOf(IElement list) =>
        Numbering().Matches(StyleOf(list)).LastOrDefault()?.Groups[1].Value.ToUpperInvariant() switch
        {
            "LOWER-ALPHA" or "LOWER-LATIN" => "a",
            "UPPER-ALPHA" or "UPPER-LATIN" => "A",
            "LOWER-ROMAN" => "i",
            "UPPER-ROMAN" => "I",
            "DECIMAL-LEADING-ZERO" => "01",
            "DECIMAL" => "1",
            "NONE" => "",
            _ => null,
        };

    private static IEnumerable<(string Selector, string Style, bool IsConditional)> Rules(string sheet)
    {
        var open = new Stack<string>();
        for (int start = 0, end; (end = sheet.IndexOfAny(['{', '}'], start)) >= 0; start = end + 1)
        {
            if (sheet[end] == '{')
            {
                open.Push(sheet[start..end].Split(';')[^1].Trim());
            }
            else if (open.TryPop(out string? selector) && !selector.StartsWith('@'))
            {
                yield return (selector, sheet[start..end], open.Count > 0);
            }
        }
    }

    private static IEnumerable<IElement> Select(IDocument page, string selector)
    {
        try
        {
            return
                selector.Contains(":before", StringComparison.Ordinal)
                || selector.Contains(":after", StringComparison.Ordinal)
                || selector.Contains("::", StringComparison.Ordinal)
                ? []
                : page.QuerySelectorAll(selector);
        }
        catch (DomException)
        {
            // A browser passes over a selector that it does not know, too.
            return [];
        }
    }

    private string StyleOf(IElement element) => _rules.GetValueOrDefault(element) + element.GetAttribute("style");

    [GeneratedRegex(@"/\*.*?\*/|<!--|-->", RegexOptions.Singleline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"display|visibility|line-through|vertical-align\s*:\s*su|list-style", RegexOptions.IgnoreCase)]
    private static partial Regex Telling();

    [GeneratedRegex(@"(?<![\w-])(display\s*:\s*none|visibility\s*:\s*hidden)", RegexOptions.IgnoreCase)]
    private static partial Regex Hiding();

    [GeneratedRegex(@"(?<![\w-])(display\s*:\s*(?!none)\w|visibility\s*:\s*visible)", RegexOptions.IgnoreCase)]
    private static partial Regex Showing();

    [GeneratedRegex(@"display\s*:\s*block", RegexOptions.IgnoreCase)]
    private static partial Regex Block();

    [GeneratedRegex(@"text-decoration(-line)?\s*:[^;]*line-through", RegexOptions.IgnoreCase)]
    private static partial Regex Striking();

    [GeneratedRegex(@"vertical-align\s*:\s*super", RegexOptions.IgnoreCase)]
    private static partial Regex Raising();

    [GeneratedRegex(@"vertical-align\s*:\s*sub", RegexOptions.IgnoreCase)]
    private static partial Regex Lowering();

    [GeneratedRegex(@"list-style(?:-type)?\s*:\s*([a-z-]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Numbering();
}
