using System.Collections.Frozen;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Html;

/// <summary>Reduces a page to its text. It runs no script and loads nothing.</summary>
internal sealed partial class HtmlText
{
    private const int MaxTitleLength = 200;

    private static readonly FrozenSet<string> Unread = Set("head script style template noscript datalist rt rp");
    private static readonly FrozenSet<string> Embedded = Set("canvas iframe object embed video audio");
    private static readonly FrozenSet<string> Furniture = Set("button input select textarea dialog nav aside");
    private static readonly FrozenSet<string> FurnitureRoles = Set(
        "navigation banner contentinfo complementary search dialog"
    );
    private static readonly FrozenSet<string> Paragraphs = Set(
        "p pre blockquote ul ol dl section article header footer nav aside figure fieldset hr h1 h2 h3 h4 h5 h6"
    );
    private static readonly FrozenSet<string> Lines = Set(
        "div br li dt dd caption figcaption address summary center form legend main details"
    );

    private readonly Composer _out;
    private readonly HtmlStyles _styles;
    private readonly bool _isMainOnly;
    private readonly Uri? _base;
    private readonly Dictionary<IElement, int> _nextNumbers = [];

    /// <summary>The elements that may be a page's main text, with where their text lies.</summary>
    private readonly List<IElement> _mains = [];

    private HtmlText(IDocument page, Source source, HtmlStyles styles)
    {
        (_out, _styles, _isMainOnly) = (new Composer(source.Name), styles, source.Options.MainTextOnly);
        Uri.TryCreate(page.Head?.QuerySelector("base[href]")?.GetAttribute("href"), UriKind.Absolute, out _base);
    }

    public static Document Read(string html, Source source)
    {
        IDocument page = new HtmlParser().ParseDocument(html);
        var styles = new HtmlStyles(page, readsSheets: !source.Options.MainTextOnly);
        string title = Spaces()
            .Replace(
                page.Head?.Children.FirstOrDefault(element => element.LocalName == "title")?.TextContent ?? "",
                " "
            )
            .Trim();
        (Document Document, List<IElement> Mains) Write(IElement root)
        {
            var text = new HtmlText(page, source, styles);
            text.Write(root, default);
            return (
                text._out.ToDocument(
                    title.Length == 0 ? null : string.Concat(title.EnumerateRunes().Take(MaxTitleLength))
                ),
                text._mains
            );
        }

        (Document whole, List<IElement> mains) = Write(page.DocumentElement);
        if (!source.Options.MainTextOnly)
        {
            return whole;
        }

        // Some pages mark only a teaser as their article.
        IElement? main = mains.Find(IsMain) ?? (mains is [var only] ? only : null);
        Document? part = main is null ? null : Write(main).Document;
        return (part?.Text.Length >= whole.Text.Length / 5 ? part : whole) with { Warnings = [] };
    }

    private static FrozenSet<string> Set(string names) => names.Split(' ').ToFrozenSet();

    private static bool IsMain(IElement element) =>
        element.LocalName == "main" || element.GetAttribute("role") == "main";

    private static int? Number(IElement element, string attribute) =>
        int.TryParse(element.GetAttribute(attribute), CultureInfo.InvariantCulture, out int number) ? number : null;

    private static string Formula(IElement element)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return Formulas.OfMathMl(
            element.LocalName,
            element.ChildElementCount == 0 ? [element.TextContent.Trim()] : [.. element.Children.Select(Formula)]
        );
    }

    private bool IsLeftOut(IElement element, Place place)
    {
        if (_styles.IsHidden(element))
        {
            _out.Omissions.Add(
                "hidden passage",
                element.TextContent.Any(char.IsLetterOrDigit) && !Unread.Contains(element.LocalName) ? 1 : 0
            );
            return true;
        }

        _out.Omissions.Add("embedded object", Embedded.Contains(element.LocalName) ? 1 : 0);
        return Unread.Contains(element.LocalName)
            || Embedded.Contains(element.LocalName)
            || (
                _isMainOnly
                && (
                    Furniture.Contains(element.LocalName)
                    || (!place.IsInContent && element.LocalName is "header" or "footer")
                    || FurnitureRoles.Contains(element.GetAttribute("role") ?? "")
                )
            );
    }

    private void Write(IElement element, Place place)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (IsLeftOut(element, place))
        {
            return;
        }

        string tag = element.LocalName;
        bool isContent = IsMain(element) || tag == "article";
        _mains.AddRange(isContent ? [element] : []);
        place = new Place(
            place.Look | _styles.LookOf(element),
            place.IsPreformatted || tag == "pre",
            place.IsInContent || isContent || tag == "section"
        );
        Break(element);
        switch (element)
        {
            case IHtmlTableElement table:
                WriteTable(table, place);
                break;
            case IHtmlInputElement or IHtmlSelectElement or IHtmlTextAreaElement:
                Words(HtmlFields.Shown(element) is [_, ..] shown ? $" {shown} " : " ", place);
                break;
            case IHtmlImageElement image:
                WritePicture(image, place);
                break;
            case { LocalName: "svg" }:
                _out.Omissions.Add("picture");
                break;
            case { LocalName: "math" }:
                Words($" {Formulas.Tidy(Formula(element))} ", place);
                break;
            default:
                WriteContent(element, place);
                break;
        }

        Break(element);
    }

    private void WriteContent(IElement element, Place place)
    {
        if (
            element.LocalName is ['h', >= '1' and <= '6' and var level]
            && element.TextContent.Any(char.IsLetterOrDigit)
        )
        {
            _out.Heading(level - '0');
        }
        else if (element is { LocalName: "li", ParentElement: { LocalName: "ol" } list })
        {
            _out.Write(ItemNumber(element, list), place.Look & Look.Struck);
            place = place with
            {
                Opener =
                    element.FirstElementChild is { } first
                    && string.IsNullOrWhiteSpace(first.PreviousSibling?.TextContent)
                        ? first
                        : null,
            };
        }

        int mark = _out.Mark;
        foreach (INode node in element.ChildNodes)
        {
            if (node is IText run)
            {
                Words(run.Data, place);
            }
            else if (
                node == place.Opener
                && node is IElement { LocalName: "p" or "div" } opener
                && !IsLeftOut(opener, place)
            )
            {
                // An item's first paragraph stays on the line of its number.
                WriteContent(opener, place with { Look = place.Look | _styles.LookOf(opener) });
                _out.Line();
            }
            else if (node is IElement child)
            {
                Write(child, place);
            }
        }

        // Search wants a page's words, and would find every page by the addresses in its links.
        if (
            element.LocalName == "a"
            && !_isMainOnly
            && !place.Look.HasFlag(Look.Struck)
            && element.GetAttribute("href") is { } target
        )
        {
            _out.Link(
                mark,
                _base is not null && !target.StartsWith('#') && Uri.TryCreate(_base, target, out Uri? full)
                    ? full.OriginalString
                    : target
            );
        }
    }

    private string ItemNumber(IElement item, IElement list)
    {
        bool isReversed = list.HasAttribute("reversed");
        int number = Number(item, "value")
            ?? (
                _nextNumbers.TryGetValue(list, out int next)
                    ? next
                    : Number(list, "start") ?? (isReversed ? list.ChildElementCount : 1)
            );
        _nextNumbers[list] = number + (isReversed ? -1 : 1);
        string? style = item.GetAttribute("type") ?? _styles.NumberingOf(list) ?? list.GetAttribute("type");
        return style == "" ? "" : $"{Numerals.Write(number, style)}. ";
    }

    private void WritePicture(IHtmlImageElement image, Place place)
    {
        // A message's own pictures are read with its other parts, and one of a pixel only counts its readers.
        bool isAttached = image.GetAttribute("src")?.StartsWith("cid:", StringComparison.OrdinalIgnoreCase) == true;
        _out.Omissions.Add(
            "picture",
            isAttached || Number(image, "width") <= 2 || Number(image, "height") <= 2 ? 0 : 1
        );
        Words(
            _isMainOnly || string.IsNullOrWhiteSpace(image.AlternativeText)
                ? ""
                : $" [{image.AlternativeText.Trim()}] ",
            place
        );
    }

    private void WriteTable(IHtmlTableElement table, Place place)
    {
        if (table.Caption is { } caption)
        {
            _out.Paragraph();
            Write(caption, place);
        }

        var rows = new List<IReadOnlyList<TableCell>>();
        IHtmlTableRowElement[] shown =
        [
            .. table.Rows.Where(row => !IsLeftOut(row, place) && !IsLeftOut(row.ParentElement!, place)),
        ];
        var ends = shown
            .Index()
            .GroupBy(row => row.Item.ParentElement!)
            .ToDictionary(group => group.Key, group => group.Last().Index + 1);
        foreach ((int index, IHtmlTableRowElement row) in shown.Index())
        {
            // A cell spans no further than its head, body or foot, and zero means to the end of that.
            int rowsLeft = ends[row.ParentElement!] - index;
            Place inRow = place with { Look = place.Look | _styles.LookOf(row) };
            rows.Add([
                .. row
                    .Cells.Where(cell => !IsLeftOut(cell, inRow))
                    .Select(cell => new TableCell(
                        _out.Capture(() => Write(cell, inRow)),
                        Math.Max(1, Number(cell, "colspan") ?? 1),
                        Number(cell, "rowspan") is { } span ? (span == 0 ? rowsLeft : Math.Clamp(span, 1, rowsLeft)) : 1
                    )),
            ]);
        }

        _out.Table(rows);
    }

    private void Words(string text, Place place)
    {
        text = place.IsPreformatted ? text : Spaces().Replace(text, " ");
        _out.Write(!place.IsPreformatted && _out.IsAfterSpace ? text.TrimStart() : text, place.Look);
    }

    private void Break(IElement element)
    {
        if (Paragraphs.Contains(element.LocalName))
        {
            _out.Paragraph();
        }
        else if (Lines.Contains(element.LocalName) || HtmlStyles.IsBlock(element))
        {
            _out.Line();
        }
        else if (element.LocalName is "button" or "label")
        {
            Words(" ", default);
        }
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    /// <summary>What an element takes from those around it.</summary>
    private readonly record struct Place(Look Look, bool IsPreformatted, bool IsInContent)
    {
        public IElement? Opener { get; init; }
    }
}
