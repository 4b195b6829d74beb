using System.Xml.Linq;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>
/// Reads a PPTX file with a page for each slide: its title, its other shapes, and the speaker's notes.
/// </summary>
internal sealed class SlidesText(Package package, Composer composer)
{
    private readonly Drawings _drawings = new(package, composer);
    private Dictionary<string, Relation> _relations = [];

    public static Document Read(Source source)
    {
        using MemoryStream stream = source.Open();
        using var package = new Package(stream);
        var composer = new Composer(source.Name);
        var text = new SlidesText(package, composer);
        string main = package.MainPart("ppt/presentation.xml");
        Dictionary<string, Relation> relations = package.RelationsOf(main);
        var slides = new List<string>();
        foreach (
            XElement id in (package.Load(main) ?? throw new InvalidDataException("It has no list of slides."))
                .Child("sldIdLst")
                .Children("sldId")
        )
        {
            source.Progress();
            Limits.CheckPages(slides.Count + 1, source.Name);
            slides.Add(composer.Capture(() => text.WriteSlide(id.Follow(relations)?.Target ?? "")));
        }

        Document pages = Document.OfPages(slides);
        composer.Write(pages.Text);
        Document whole = text._drawings.Finish(source);
        return pages.Text.Length == 0 ? whole : pages with { Warnings = whole.Warnings };
    }

    private static string? RoleOf(XElement shape) => shape.Child("nvSpPr").Child("nvPr").Child("ph").Get("type");

    private static Look LookOf(XElement? run) =>
        (run.Get("strike") is "sngStrike" or "dblStrike" ? Look.Struck : Look.Plain)
        | run.Get("baseline") switch
        {
            // In thousandths of a percent. Less than a tenth of the type's size only adjusts a line.
            null or "0%" => Look.Plain,
            _ when run.Number("baseline") is > -10_000 and < 10_000 => Look.Plain,
            ['-', ..] => Look.Lowered,
            _ => Look.Raised,
        };

    private static string ItemNumber(int number, string kind)
    {
        string style =
            kind.StartsWith("alpha", StringComparison.Ordinal) ? (kind[5..].StartsWith('U') ? "A" : "a")
            : kind.StartsWith("roman", StringComparison.Ordinal) ? (kind[5..].StartsWith('U') ? "I" : "i")
            : "1";
        string text = Numerals.Write(number, style, repeatsLetters: true);
        return kind.EndsWith("ParenBoth", StringComparison.Ordinal) ? $"({text}) "
            : kind.EndsWith("ParenR", StringComparison.Ordinal) ? $"{text}) "
            : $"{text}. ";
    }

    private void WriteSlide(string path)
    {
        XElement slide = package.Load(path) ?? throw new InvalidDataException("A slide is missing.");
        if (slide.Get("show") is "0" or "false")
        {
            composer.Omissions.Add("hidden slide");
            return;
        }

        _relations = package.RelationsOf(path);
        foreach (
            XElement shape in slide
                .Child("cSld")
                .Child("spTree")
                ?.Elements()
                .OrderBy(shape => RoleOf(shape) is not ("title" or "ctrTitle"))
                .AsEnumerable()
                ?? []
        )
        {
            Write(shape);
        }

        composer.Omissions.Add(
            "comment",
            _relations
                .Values.Where(part => part.Kind == "comments")
                .Sum(part => package.Load(part.Target).Children("cm").Count())
        );
        if (_relations.Values.FirstOrDefault(part => part.Kind == "notesSlide")?.Target is { } notesPath)
        {
            _relations = package.RelationsOf(notesPath);
            string notes = composer.Capture(() =>
                package.Load(notesPath).Within("sp").Where(shape => RoleOf(shape) == "body").ToList().ForEach(Write)
            );
            composer.Paragraph();
            composer.Write(notes.Length == 0 ? "" : $"Notes: {notes}");
        }
    }

    private void Write(XElement element)
    {
        switch (element.Name.LocalName)
        {
            case "sp"
            or "pic"
            or "grpSp"
            or "graphicFrame" when element.Elements().FirstOrDefault().Child("cNvPr").Get("hidden") is "1" or "true":
                break;
            case "txBody":
                WriteBody(element, isTitle: RoleOf(element.Parent!) is "title" or "ctrTitle");
                composer.Paragraph();
                break;
            case "hlinkClick":
                composer.Link(composer.Mark, Address(element));
                composer.Line();
                break;
            case "tbl":
                composer.Table([
                    .. element
                        .Children("tr")
                        .Select(row =>
                            row.Children("tc")
                                .Select(cell => new TableCell(
                                    composer.Capture(() => WriteBody(cell.Child("txBody"), isTitle: false))
                                )
                                {
                                    ContinuesAbove = cell.Get("vMerge") is "1" or "true",
                                })
                                .ToArray()
                        ),
                ]);
                break;
            case "AlternateContent":
                element.Elements().Take(1).ToList().ForEach(Write);
                break;
            case var _ when !_drawings.TryWrite(element, _relations):
                element.Elements().ToList().ForEach(Write);
                break;
        }
    }

    private string? Address(XElement? link) =>
        link.Follow(_relations) is { Kind: "hyperlink" } relation ? relation.Target : null;

    private void WriteBody(XElement? body, bool isTitle)
    {
        var counts = new Dictionary<int, int>();
        foreach (
            XElement paragraph in body.Children("p")
                .Where(paragraph => paragraph.Within("t").Any(text => text.Value.Length > 0))
        )
        {
            int level = paragraph.Child("pPr").Number("lvl") ?? 0;
            XElement? numbering = paragraph.Child("pPr").Child("buAutoNum");
            counts = counts
                .Where(count => count.Key < level || (count.Key == level && numbering is not null))
                .ToDictionary();
            if (isTitle)
            {
                composer.Heading(1);
            }
            else if (numbering is not null)
            {
                counts[level] = counts.TryGetValue(level, out int last) ? last + 1 : numbering.Number("startAt") ?? 1;
                composer.Write(ItemNumber(counts[level], numbering.Get("type") ?? ""));
            }

            WriteRuns(paragraph);
            composer.Line();
        }
    }

    private void WriteRuns(XElement paragraph)
    {
        (int mark, string? target) = (0, null);
        foreach (XElement run in paragraph.Elements())
        {
            // One link may be several runs.
            XElement? settings = run.Child("rPr");
            if (Address(settings.Child("hlinkClick")) is var next && next != target)
            {
                composer.Link(mark, target);
                (mark, target) = (composer.Mark, next);
            }

            string text = run.Child("t")?.Value ?? string.Join(' ', run.Within("oMath").Select(Equations.Write));
            bool isMoved = text.AsSpan().ContainsAnyInRange('\uF000', '\uF0FF');
            SymbolFont? font = SymbolFont.Named(settings.Child("latin").Get("typeface"));
            text =
                font is null && isMoved && SymbolFont.Named(settings.Child("sym").Get("typeface")) is { } signs
                    ? string.Concat(text.Select(code => code >= '\uF000' ? signs.Find(code) ?? code : code))
                    : SymbolFont.Spell(text, font);
            composer.Write(run.Name.LocalName == "br" ? "\n" : text, LookOf(settings));
        }

        composer.Link(mark, target);
    }
}
