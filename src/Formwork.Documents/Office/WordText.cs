using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace Formwork.Documents.Office;

/// <summary>
/// Reads a DOCX file as it shows with its changes accepted: headers, body, notes and footers. The XML is streamed by
/// local names, which are the same in the Transitional and the Strict form.
/// </summary>
internal sealed partial class WordText
{
    private readonly StringBuilder _text = new();
    private bool _isHidden;
    private bool _hasPictures;

    /// <exception cref="Text.TextException">It is damaged, or too long.</exception>
    public static Document Read(byte[] bytes, string name, CancellationToken cancellationToken) =>
        FileKinds.Guard(name, "Word document", () =>
        {
            using var archive = new ZipArchive(new MemoryStream(bytes), ZipArchiveMode.Read);
            ILookup<string, ZipArchiveEntry> parts = archive
                .Entries.OrderBy(entry => entry.FullName, StringComparer.Ordinal)
                .ToLookup(entry => PartName().Match(entry.FullName).Groups[1].Value, StringComparer.OrdinalIgnoreCase);
            if (!parts.Contains("document"))
            {
                throw new InvalidDataException("It has no body.");
            }

            WordText[] read =
            [
                .. "header document footnotes endnotes footer"
                    .Split(' ')
                    .SelectMany(kind => parts[kind])
                    .Select(part => ReadPart(part, name, cancellationToken)),
            ];

            // A header is often repeated for the first, the even and the odd pages.
            string text = string.Join(
                "\n\n",
                read.Select(part => BlankLines().Replace(part._text.ToString(), "\n\n").Trim())
                    .Where(part => part.Length > 0)
                    .Distinct()
            );
            Limits.CheckLength(text.Length, name);
            return text.Length == 0 && read.Any(part => part._hasPictures)
                ? throw new Text.TextException(
                    $"{name} has only pictures, and no text. Save it as PDF, which OCR can read."
                )
                : new Document(null, text)
                {
                    Warnings = archive.Entries.Any(entry =>
                        entry.Name.StartsWith("afchunk", StringComparison.OrdinalIgnoreCase)
                    )
                        ?
                        [
                            "Content that is embedded in another format is left out. "
                                + "Open the file in Word, and save it again.",
                        ]
                        : [],
                };
        });

    private static WordText ReadPart(ZipArchiveEntry part, string name, CancellationToken cancellationToken)
    {
        var text = new WordText();
        using var xml = XmlReader.Create(
            part.Open(),
            new XmlReaderSettings { CloseInput = true, MaxCharactersInDocument = Limits.MaxUnpackedBytes }
        );
        while (!xml.EOF)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Limits.CheckLength(text._text.Length, name);
            text.Step(xml);
        }

        return text;
    }

    private static string? ValueOf(XmlReader xml) => xml.GetAttribute("val", xml.NamespaceURI);

    private void Step(XmlReader xml)
    {
        bool isStart = xml.NodeType == XmlNodeType.Element;
        bool isEnd = xml.NodeType == XmlNodeType.EndElement || (isStart && xml.IsEmptyElement);
        switch (xml.LocalName)
        {
            // Deleted and moved text, a text box's copy for older programs, tab stops, former formats, and a reading
            // above a word.
            case "del" or "moveFrom" or "Fallback" or "tabs" or "pPrChange" or "rPrChange" or "rt" when isStart:
                xml.Skip();
                return;
            case "t" when isStart:
                string run = xml.ReadElementContentAsString();
                _text.Append(_isHidden ? "" : run);
                return;
            case "r":
                _isHidden = false;
                break;
            case "vanish" when isStart:
                _isHidden = ValueOf(xml) is not ("0" or "false" or "off");
                break;
            case "tab" or "ptab" when isStart:
                _text.Append('\t');
                break;
            case "noBreakHyphen" when isStart:
                _text.Append('-');
                break;
            case "br" or "cr" when isStart:
            case "p" when isEnd:
            case "txbxContent" when isStart:
                _text.Append('\n');
                break;
            case "pStyle" when isStart && HeadingStyle().Match(ValueOf(xml) ?? "") is { Success: true } heading:
                _text.Append('\n').Append('#', heading.Groups[1].Value[0] - '0').Append(' ');
                break;
            case "numId" when isStart && ValueOf(xml) != "0":
                _text.Append("- ");
                break;
            case "checkBox" when isStart:
                _text.Append(IsChecked(xml) ? "[x] " : "[ ] ");
                break;
            case "tc" when isEnd:
                TrimEnd("\n").Append(" | ");
                break;
            case "tr" when isEnd:
                TrimEnd(" |").Append('\n');
                break;
            case "tbl":
                _text.Append('\n');
                break;
            case "blip" or "imagedata":
                _hasPictures = true;
                break;
        }

        xml.Read();
    }

    // A box of an older form has a default, and after it its state if that was ever set.
    private static bool IsChecked(XmlReader box)
    {
        using XmlReader xml = box.ReadSubtree();
        bool isChecked = false;
        while (xml.Read())
        {
            isChecked = xml is { NodeType: XmlNodeType.Element, LocalName: "default" or "checked" }
                ? ValueOf(xml) is not ("0" or "false" or "off")
                : isChecked;
        }

        return isChecked;
    }

    private StringBuilder TrimEnd(string characters)
    {
        while (_text.Length > 0 && characters.Contains(_text[^1], StringComparison.Ordinal))
        {
            _text.Length--;
        }

        return _text;
    }

    [GeneratedRegex(@"^/?word[/\\](header|document|footnotes|endnotes|footer)\d*\.xml$", RegexOptions.IgnoreCase)]
    private static partial Regex PartName();

    [GeneratedRegex("^heading ?([1-6])$", RegexOptions.IgnoreCase)]
    private static partial Regex HeadingStyle();

    [GeneratedRegex(@"\n{3,}")]
    private static partial Regex BlankLines();
}
