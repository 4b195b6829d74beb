using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Office;

/// <summary>Reads a DOCX file as it shows with its changes accepted: headers, body, notes and footers.</summary>
internal sealed partial class WordText
{
    private readonly Source _source;
    private readonly Package _package;
    private readonly Composer _out;
    private readonly WordStyles _styles;
    private readonly WordNumbering _numbering;
    private readonly Drawings _drawings;
    private readonly List<string> _warnings = [];

    /// <summary>The fields that have begun and not ended. They may span paragraphs.</summary>
    private readonly Stack<Field> _fields = [];

    /// <summary>The marks of the notes that the text refers to, by their kind and id.</summary>
    private readonly Dictionary<(string Kind, string? Id), string> _noteMarks = [];
    private Dictionary<string, Relation> _relations = [];
    private int _footnotes;
    private int _endnotes;

    private WordText(Source source, Package package)
    {
        (_source, _package, _out) = (source, package, new Composer(source.Name));
        _styles = new WordStyles(package.Load(Parts("styles").FirstOrDefault()));
        _numbering = new WordNumbering(package.Load(Parts("numbering").FirstOrDefault()), _styles);
        _drawings = new Drawings(package, _out);
    }

    public static Document Read(Source source)
    {
        using MemoryStream stream = source.Open();
        using var package = new Package(stream);
        return new WordText(source, package).Read();
    }

    private Document Read()
    {
        string main = _package.MainPart(Parts("document").FirstOrDefault() ?? "");
        string body = _package.Find(main) is null ? throw new InvalidDataException("It has no body.") : ReadPart(main);
        string[] notes = [.. Parts("footnotes").Concat(Parts("endnotes")).Select(ReadPart)];

        // A header is often repeated for the first, the even and the odd pages.
        string[] parts = [.. Parts("header").Select(ReadPart), body, .. notes, .. Parts("footer").Select(ReadPart)];
        _out.Write(string.Join("\n\n", parts.Where(part => part.Length > 0).Distinct()));
        _out.Omissions.Add("comment", _package.Load(Parts("comments").FirstOrDefault()).Children("comment").Count());
        Document document = _drawings.Finish(_source);
        return document with { Warnings = [.. _warnings, .. document.Warnings] };
    }

    private IEnumerable<string> Parts(string kind) =>
        _package
            .Paths.Where(path =>
                PartName().Match(path).Groups[1].Value.Equals(kind, StringComparison.OrdinalIgnoreCase)
            )
            .Order(StringComparer.Ordinal);

    private string ReadPart(string path)
    {
        _relations = _package.RelationsOf(path);
        _fields.Clear();
        return _out.Capture(() => WriteChildren(_package.Load(path), null));
    }

    private void WriteChildren(XElement? element, string? style)
    {
        foreach (XElement child in element?.Elements() ?? [])
        {
            Write(child, style);
        }
    }

    /// <param name="element">Anything but the content of a run.</param>
    /// <param name="style">That of the paragraph around it.</param>
    private void Write(XElement element, string? style)
    {
        int mark = _out.Mark;
        switch (element.Name.LocalName)
        {
            case "del" or "moveFrom" or "pPr" or "rPr" or "sdtPr" or "sdtEndPr" or "sectPr" or "tcPr" or "rt":
                break;
            case "p":
                WriteParagraph(element);
                break;
            case "r":
                WriteRun(element, style);
                break;
            case "tbl":
                _out.Table([
                    .. Parts(element, "tr").Where(row => row.Child("trPr").Child("del") is null).Select(ReadRow),
                ]);
                break;
            case "hyperlink" or "fldSimple":
                WriteChildren(element, style);
                _out.Link(
                    mark,
                    _out.Mark == mark && element.Within("t").Any()
                        ? null
                        : element.Follow(_relations)?.Target ?? Links.OfField(element.Get("instr") ?? "")
                );
                break;
            case "oMath":
                _out.Write(
                    (_out.IsAfterSpace ? "" : " ")
                        + Equations.Write(element)
                        + (element.Parent?.Name.LocalName == "oMathPara" ? "\n" : "")
                );
                break;
            case "AlternateContent":
                WriteChildren(element.Elements().FirstOrDefault(), style);
                break;
            case "footnote" or "endnote":
                if (element.Get("type") is null or "normal")
                {
                    _out.Write(
                        _noteMarks.GetValueOrDefault((element.Name.LocalName, element.Get("id")), ""),
                        Look.Raised
                    );
                    WriteChildren(element, null);
                }

                break;
            case "altChunk":
                WriteChunk(element.Follow(_relations)?.Target);
                break;
            default:
                WriteChildren(element, style);
                break;
        }
    }

    /// <summary>A table's rows or a row's cells, which content controls may wrap.</summary>
    private static IEnumerable<XElement> Parts(XElement element, string name) =>
        element
            .Elements()
            .SelectMany(child =>
                child.Name.LocalName == name ? [child]
                : child.Name.LocalName is "sdt" or "sdtContent" or "customXml" ? Parts(child, name)
                : []
            );

    private TableCell[] ReadRow(XElement row) =>
        [
            .. row.Child("trPr").Child("gridBefore").Number() is > 0 and int skipped
                ? [new TableCell("", skipped)]
                : Array.Empty<TableCell>(),
            .. Parts(row, "tc")
                .Select(cell => new TableCell(
                    _out.Capture(() => WriteChildren(cell, null)),
                    cell.Child("tcPr").Child("gridSpan").Number() ?? 1
                )
                {
                    ContinuesAbove = cell.Child("tcPr").Child("vMerge") is { } merge && merge.Get("val") != "restart",
                }),
        ];

    private void WriteParagraph(XElement paragraph)
    {
        _source.Progress();
        XElement? settings = paragraph.Child("pPr");
        string? style = settings.Setting("pStyle");
        bool isJoined =
            settings.Child("rPr").Child("del") is not null || settings.Child("rPr").Child("moveFrom") is not null;
        bool hasText = paragraph.Within("t").Any();
        if (hasText && _styles.HeadingLevel(settings) is { } level)
        {
            _out.Heading(level);
        }

        string number = isJoined ? "" : _numbering.Next(settings);
        _out.Write(hasText ? number : "");
        WriteChildren(paragraph, style);
        if (!isJoined)
        {
            _out.Return();
        }
    }

    private void WriteRun(XElement run, string? style)
    {
        (Look look, SymbolFont? font) = _styles.OfRun(run.Child("rPr"), style);
        foreach (XElement part in run.Elements())
        {
            string name = part.Name.LocalName;
            bool isInCode = _fields.Any(field => field.Mark is null);
            switch (name)
            {
                case "fldChar":
                    StepField(part);
                    break;
                case "instrText" when _fields.TryPeek(out Field? open):
                    open.Code += part.Value;
                    break;
                case "t" when !isInCode:
                    _out.Write(SymbolFont.Spell(part.Value, font), look);
                    break;
                case "sym"
                    when int.TryParse(
                        part.Get("char"),
                        NumberStyles.HexNumber,
                        CultureInfo.InvariantCulture,
                        out int code
                    ):
                    WriteSymbol((char)code, part.Get("font"), look);
                    break;
                case "tab" or "ptab" or "noBreakHyphen":
                    _out.Write(name == "noBreakHyphen" ? "-" : "\t", look & Look.Hidden);
                    break;
                case "br" or "cr":
                    _out.Return();
                    break;
                case "footnoteReference"
                or "endnoteReference" when part.Get("customMarkFollows") is null or "0" or "false":
                    string mark =
                        name[0] == 'f' ? Numerals.Write(++_footnotes, "1") : $"[{Numerals.Write(++_endnotes, "i")}]";
                    _out.Write(_noteMarks[(name[..^"Reference".Length], part.Get("id"))] = mark, look | Look.Raised);
                    break;
                case "drawing" or "pict" or "object" or "AlternateContent":
                    WriteDrawing(part);
                    break;
                case "ruby":
                    WriteChildren(part.Child("rubyBase"), style);
                    break;
                case "ffData":
                    _out.Write(FormValue(part));
                    break;
            }
        }
    }

    private void WriteSymbol(char code, string? font, Look look)
    {
        string sign = SymbolFont.Spell(code.ToString(), SymbolFont.Named(font));
        bool isUnknown = char.GetUnicodeCategory(sign[0]) == UnicodeCategory.PrivateUse;
        _out.Omissions.Add("unknown symbol", isUnknown ? 1 : 0);
        _out.Write(isUnknown ? "\uFFFD" : sign, look);
    }

    // A box of an older form has a default, and after it its state if that was ever set.
    private static string FormValue(XElement? data) =>
        data.Child("checkBox") is { } box ? (box.Switch("checked") ?? box.Switch("default") ?? false ? "[x] " : "[ ] ")
        : data.Child("ddList") is { } list
            ? list.Children("listEntry")
                .ElementAtOrDefault((list.Child("result") ?? list.Child("default")).Number() ?? 0)
                .Get("val")
                ?? ""
        : "";

    private void StepField(XElement step)
    {
        switch (step.Get("fldCharType"))
        {
            case "begin":
                _out.Write(FormValue(step.Child("ffData")));
                _fields.Push(new Field());
                break;
            case "separate" when _fields.TryPeek(out Field? open):
                open.Mark = _out.Mark;
                break;
            case "end" when _fields.TryPop(out Field? ended):
                if (ended.Mark is { } mark && mark != _out.Mark)
                {
                    _out.Link(mark, Links.OfField(ended.Code));
                }
                else if (SymbolField().Match(ended.Code) is { Success: true } symbol)
                {
                    WriteSymbol(
                        (char)int.Parse(symbol.Groups[1].Value, CultureInfo.InvariantCulture),
                        symbol.Groups[2].Value,
                        Look.Plain
                    );
                }

                break;
        }
    }

    private void WriteDrawing(XElement element)
    {
        switch (element.Name.LocalName)
        {
            case "txbxContent":
                _out.Line();
                WriteChildren(element, null);
                break;
            case "AlternateContent":
                // The rest is a copy for older programs.
                element.Elements().Take(1).ToList().ForEach(WriteDrawing);
                break;
            case "hlinkClick" when element.Parent?.Name.LocalName == "docPr":
                _out.Link(_out.Mark, element.Follow(_relations)?.Target);
                break;
            case var _ when !_drawings.TryWrite(element, _relations):
                element.Elements().ToList().ForEach(WriteDrawing);
                break;
        }
    }

    // Programs that make reports put HTML or RTF into the file, and leave it to Word to convert.
    private void WriteChunk(string? path)
    {
        try
        {
            Document chunk = Parser.Read(
                _source.Inner(
                    Package.ReadBytes(_package.Find(path) ?? throw new TextException("It is missing.")),
                    path!
                )
            );
            _out.Write(chunk.Text);
            _out.Line();
            _warnings.AddRange(chunk.Warnings);
        }
        catch (TextException fault)
        {
            _warnings.Add($"Content that is embedded in another format is left out. {fault.Message}");
        }
    }

    [GeneratedRegex(@"^word/([a-z]+)\d*\.xml$", RegexOptions.IgnoreCase)]
    private static partial Regex PartName();

    [GeneratedRegex("""^\s*SYMBOL\s+(\d{1,5})\s*(?:\\f\s*"([^"]*)")?""")]
    private static partial Regex SymbolField();

    private sealed class Field
    {
        public string Code { get; set; } = "";

        /// <summary>Where its result begins. Null while its code is being read.</summary>
        public int? Mark { get; set; }
    }
}
