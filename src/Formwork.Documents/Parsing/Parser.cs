using System.Text;
using System.Text.RegularExpressions;
using Formwork.Documents.Bundles;
using Formwork.Documents.Email;
using Formwork.Documents.Html;
using Formwork.Documents.Office;
using Formwork.Documents.Pdf;
using Formwork.Documents.Scans;
using Formwork.Documents.Sheets;
using Formwork.Documents.Tables;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Parsing;

/// <summary>Hands a file to the parser of its format, in this process.</summary>
internal static partial class Parser
{
    /// <summary>How far into a file the start of HTML is looked for.</summary>
    private const int HeadLength = 4096;

    public static FileKind KindOf(Source source)
    {
        using MemoryStream stream = source.Open();
        return FileKinds.Of(stream, source.Name);
    }

    /// <summary>Whether it needs only to be decoded, which is safe and quick.</summary>
    public static bool IsPlainText(Source source) =>
        KindOf(source) == FileKind.Text && !IsEmail(source) && !IsHtml(source);

    /// <exception cref="TextException">It cannot be read.</exception>
    public static Document Read(Source source)
    {
        Document Guarded(string kind, Func<Source, Document> read) =>
            TidyText.Of(FileKinds.Guard(source.Name, kind, () => read(source)));
        Document document = KindOf(source) switch
        {
            FileKind.Pdf => Guarded("PDF", PdfText.Read),
            FileKind.Word => Guarded("Word document", WordText.Read),
            FileKind.Workbook or FileKind.OldWorkbook or FileKind.OpenSpreadsheet => Guarded(
                Workbook.Kind,
                Workbook.ReadText
            ),
            FileKind.Slides => Guarded("presentation", SlidesText.Read),
            FileKind.Rtf => Guarded("RTF document", RtfText.Read),
            FileKind.OpenDocument => Guarded("OpenDocument file", OpenDocumentText.Read),
            FileKind.Epub => Guarded("EPUB book", EpubText.Read),
            FileKind.Outlook => Guarded("Outlook message", EmailText.ReadOutlook),
            FileKind.Mailbox or FileKind.Zip => Guarded("archive", Bundle.ReadText),
            FileKind.Image => Guarded("picture", PictureFile.Read),
            _ when IsEmail(source) => Guarded("email", EmailText.Read),
            _ when IsHtml(source) => Guarded("HTML page", ReadText),
            _ => ReadText(source),
        };
        Limits.CheckLength(document.Text.Length, source.Name);
        return document;
    }

    /// <summary>As <see cref="Read"/>, for what can only be plain text, Markdown or HTML.</summary>
    public static Document ReadText(Source source)
    {
        (byte[] bytes, string name, ReadOptions options) = source;
        bool isHtml = IsHtml(source);
        Encoding? named = HtmlEncoding.Declared(bytes, isHtml) ?? options.LegacyEncoding;
        Encoding? guessed = named is null && IsCsv(source) ? WesternCodePages.Guess(source.Open()) : null;
        string text = TextDecoder.Decode(bytes, name, named ?? guessed, options.EncodingExample);
        return isHtml
            ? HtmlText.Read(text, source)
            : new Document(
                FirstHeading().Match(text) is { Success: true } heading ? heading.Groups[1].Value.Trim() : null,
                text
            )
            {
                Warnings = guessed is null ? [] : [WesternCodePages.Warning(guessed, options)],
            };
    }

    private static bool IsCsv(Source source) =>
        Path.GetExtension(source.Name).ToUpperInvariant() is ".CSV" or ".TSV"
        || source.Options.MediaType?.Split(';')[0].Trim().ToUpperInvariant()
            is "TEXT/CSV"
                or "APPLICATION/CSV"
                or "TEXT/TAB-SEPARATED-VALUES"
                or "APPLICATION/VND.MS-EXCEL";

    private static bool IsEmail(Source source) =>
        EmailHeaders.StartAsEmail(
            source.Bytes,
            source.Options.MediaType?.StartsWith("message/rfc822", StringComparison.OrdinalIgnoreCase)
                ?? source.Name.EndsWith(".eml", StringComparison.OrdinalIgnoreCase)
        );

    private static bool IsHtml(Source source)
    {
        byte[] head = source.Bytes[..Math.Min(source.Bytes.Length, HeadLength)];
        return (
                source.Options.MediaType?.Contains("html", StringComparison.OrdinalIgnoreCase)
                ?? Path.GetExtension(source.Name).Contains("htm", StringComparison.OrdinalIgnoreCase)
            )
            || HtmlEncoding.StartsAsHtml(
                (TextDecoder.ShownEncoding(head) ?? Encoding.Latin1).GetString(head).TrimStart('\uFEFF')
            );
    }

    [GeneratedRegex(@"\A\s*# +(\S.{0,190})$", RegexOptions.Multiline)]
    private static partial Regex FirstHeading();
}
