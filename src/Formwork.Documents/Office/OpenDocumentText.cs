using System.Text.RegularExpressions;
using System.Xml.Linq;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>Reads an ODT file, an ODP file with a page for each slide, or the text in a cell of an ODS file.</summary>
internal sealed partial class OpenDocumentText(Package package, Composer composer, OpenDocumentStyles styles)
{
    /// <summary>One element can stand for any number of spaces, cells or rows.</summary>
    private const int MaxRepeats = 1_000;

    private readonly Drawings _drawings = new(package, composer);
    private readonly List<XElement> _notes = [];
    private readonly Dictionary<string, XElement> _controls = [];

    /// <summary>The number of the item that has begun, for its first paragraph.</summary>
    private string _number = "";

    public static Document Read(Source source)
    {
        using MemoryStream stream = source.Open();
        using var package = new Package(stream);
        var composer = new Composer(source.Name);
        XElement content = package.Load("content.xml") ?? throw new InvalidDataException("It has no content.");
        XElement? shared = package.Load("styles.xml");
        var text = new OpenDocumentText(
            package,
            composer,
            new OpenDocumentStyles([.. shared?.Elements() ?? [], .. content.Children("automatic-styles")])
        );
        string Capture(XElement? part)
        {
            source.Progress();
            return composer.Capture(() => text.WriteChildren(part, default));
        }

        if (content.Child("body").Child("text") is not { } body)
        {
            Document pages = Document.OfPages(
                content
                    .Child("body")
                    ?.Elements()
                    .Elements()
                    .Where(page => page.Name.LocalName == "page")
                    .Select(Capture)
                    ?? []
            );
            composer.Write(pages.Text);
            Document whole = text._drawings.Finish(source);
            return pages.Text.Length == 0 ? whole : pages with { Warnings = whole.Warnings };
        }

        IEnumerable<string> Margins(string kind) =>
            shared
                .Child("master-styles")
                ?.Elements()
                .Elements()
                .Where(part =>
                    part.Name.LocalName.StartsWith(kind, StringComparison.Ordinal) && part.Get("display") != "false"
                )
                .Select(Capture)
            ?? [];
        List<string> parts = [.. Margins("header"), Capture(body)];
        foreach (XElement note in text._notes.ToArray())
        {
            string mark = composer.Capture(() => composer.Write(note.Child("note-citation")?.Value ?? "", Look.Raised));
            parts.Add($"{mark} {Capture(note.Child("note-body"))}");
        }

        composer.Write(string.Join("\n\n", parts.Concat(Margins("footer")).Where(part => part.Length > 0).Distinct()));
        return text._drawings.Finish(source);
    }

    public string ReadCell(XElement cell) => composer.Capture(() => WriteChildren(cell, default));

    private static string Formula(XElement element) =>
        Formulas.OfMathMl(
            element.Name.LocalName,
            element.HasElements ? [.. element.Elements().Select(Formula)] : [element.Value.Trim()]
        );

    private static int Repeats(XElement element, string name) => Math.Clamp(element.Number(name) ?? 1, 1, MaxRepeats);

    private static IEnumerable<XElement> Rows(XElement table) =>
        table
            .Elements()
            .SelectMany(part =>
                part.Name.LocalName switch
                {
                    "table-row" => Enumerable.Repeat(
                        part,
                        part.Value.Length == 0 ? 1 : Repeats(part, "number-rows-repeated")
                    ),
                    "table-header-rows" or "table-rows" or "table-row-group" => Rows(part),
                    _ => [],
                }
            );

    private void WriteChildren(XElement? element, Place place)
    {
        foreach (XNode node in element?.Nodes() ?? [])
        {
            if (node is XElement child)
            {
                Write(child, place);
            }
            else if (node is XText run && place.IsInParagraph)
            {
                string words = SymbolFont.Spell(Spaces().Replace(run.Value, " "), place.Font);
                composer.Write(composer.IsAfterSpace ? words.TrimStart(' ') : words, place.Look);
            }
        }
    }

    private void Write(XElement element, Place place)
    {
        int mark = composer.Mark;
        switch (element.Name.LocalName)
        {
            case "tracked-changes"
            or "title"
            or "desc"
            or "number"
            or "ruby-text"
            or "sequence-decls"
            or [.., '-', 's', 'o', 'u', 'r', 'c', 'e']:
                break;
            case "annotation":
                composer.Omissions.Add("comment");
                break;
            case "p" or "h":
                WriteParagraph(element, place);
                break;
            case "span":
                WriteChildren(element, Styled(element, place));
                break;
            case "a":
                WriteChildren(element, place);
                composer.Link(mark, place.Look.HasFlag(Look.Struck) ? null : element.Get("href"));
                break;
            case "s" or "tab":
                composer.Write(element.Name.LocalName == "s" ? new string(' ', Repeats(element, "c")) : "\t");
                break;
            case "line-break":
                composer.Return();
                break;
            case "note":
                _notes.Add(element);
                composer.Write(element.Child("note-citation")?.Value ?? "", Look.Raised);
                break;
            case "list":
                WriteList(element, place);
                break;
            case "table":
                composer.Table([.. Rows(element).Select(row => ReadRow(row, place))]);
                break;
            case "section" when element.Get("display") == "none":
                composer.Omissions.Add("hidden passage");
                break;
            case "frame":
                // The rest are other forms of the same thing.
                element.Elements().Take(1).ToList().ForEach(first => Write(first, default));
                break;
            case "text-box" or "custom-shape" or "notes":
                composer.Line();
                WriteChildren(element, default);
                break;
            case "image":
                _drawings.AddPicture(element.Get("href"));
                break;
            case "object" or "object-ole":
                XElement? inner = element.Child("math")
                    ?? package.Load(Package.Resolve("", $"{element.Get("href")}/content.xml"));
                composer.Write(
                    inner?.Name.LocalName == "math"
                        ? $"{(composer.IsAfterSpace ? "" : " ")}{Formulas.Tidy(Formula(inner))}"
                        : ""
                );
                composer.Omissions.Add("embedded object", inner?.Name.LocalName == "math" ? 0 : 1);
                break;
            case "forms":
                element.Descendants().By("id").ToList().ForEach(control => _controls[control.Key] = control.Value);
                break;
            case "control":
                composer.Write(Shown(_controls.GetValueOrDefault(element.Get("control") ?? "?")));
                break;
            case "fieldmark" when element.Get("type")?.EndsWith("FORMCHECKBOX", StringComparison.Ordinal) == true:
                composer.Write(
                    element
                        .Children("param")
                        .Any(state => state.Get("name") == "Checkbox_Checked" && state.Get("value") == "true")
                        ? "[x] "
                        : "[ ] "
                );
                break;
            default:
                WriteChildren(element, place);
                break;
        }
    }

    private static string Shown(XElement? control) =>
        control?.Name.LocalName switch
        {
            null or "password" or "hidden" or "button" => "",
            "checkbox" => $"{((control.Get("current-state") ?? control.Get("state")) == "checked" ? "[x]" : "[ ]")} "
                + $"{control.Get("label")}",
            "radio" => $"{((control.Get("current-selected") ?? control.Get("selected")) == "true" ? "(x)" : "( )")} "
                + $"{control.Get("label")}",
            "listbox" => string.Join(
                ", ",
                control
                    .Children("option")
                    .Where(option => option.Get("current-selected") == "true")
                    .Select(option => option.Get("label"))
            ),
            _ => control.Get("current-value") ?? control.Get("value") ?? control.Get("label") ?? "",
        };

    private Place Styled(XElement element, Place place)
    {
        (Look look, SymbolFont? font) = styles.Apply(element.Get("style-name"), place.Look, place.Font);
        return place with { Look = look, Font = font, IsInParagraph = true };
    }

    private void WriteParagraph(XElement paragraph, Place place)
    {
        if (paragraph.Name.LocalName == "h" && paragraph.Value.Length > 0)
        {
            int level = paragraph.Number("outline-level") ?? 1;
            composer.Heading(level);
            _number =
                _number.Length > 0 || paragraph.Get("is-list-header") == "true"
                    ? _number
                    : styles.Outline.Next(level, null);
        }

        composer.Write(paragraph.Value.Length > 0 ? _number : "");
        _number = "";
        WriteChildren(paragraph, Styled(paragraph, place));
        composer.Return();
    }

    private void WriteList(XElement list, Place place)
    {
        place = place with { List = place.List ?? styles.Begin(list), Level = place.Level + 1 };
        foreach (XElement item in list.Elements())
        {
            bool isNumbered =
                item.Name.LocalName == "list-item" && item.Elements().FirstOrDefault()?.Name.LocalName != "list";
            _number = isNumbered ? place.List.Next(place.Level, item.Number("start-value")) : "";
            WriteChildren(item, place);
        }
    }

    // The cells that another covers are written too, so only those below it need their text.
    private TableCell[] ReadRow(XElement row, Place place)
    {
        var cells = new List<TableCell>();
        int beside = 0;
        foreach (XElement cell in row.Elements())
        {
            bool isCovered = cell.Name.LocalName == "covered-table-cell";
            string text = isCovered
                ? ""
                : composer.Capture(() => WriteChildren(cell, place with { IsInParagraph = false }));
            for (int count = Repeats(cell, "number-columns-repeated"); count > 0; count--)
            {
                cells.Add(new TableCell(text) { ContinuesAbove = isCovered && beside <= 0 });
                beside = isCovered ? beside - 1 : Repeats(cell, "number-columns-spanned") - 1;
            }
        }

        return [.. cells];
    }

    [GeneratedRegex(@"[ \t\r\n]+")]
    private static partial Regex Spaces();

    /// <summary>What an element takes from those around it.</summary>
    private readonly record struct Place(
        Look Look,
        SymbolFont? Font,
        bool IsInParagraph,
        OpenDocumentList? List,
        int Level
    );
}
