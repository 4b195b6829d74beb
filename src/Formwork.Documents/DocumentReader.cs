using System.Text.RegularExpressions;
using Formwork.Documents.Email;
using Formwork.Documents.Html;
using Formwork.Documents.Office;
using Formwork.Documents.Pages;
using Formwork.Documents.Tables;
using Formwork.Text;

namespace Formwork.Documents;

/// <summary>Turns a file's bytes into text. Any number of threads may call it at once.</summary>
internal static partial class DocumentReader
{
    /// <summary>
    /// The extensions of the files that a folder's walk should take for documents, in any letter case.
    /// </summary>
    public static IReadOnlySet<string> Extensions { get; } =
        new HashSet<string>(
            [".txt", ".text", ".md", ".markdown", ".html", ".htm", ".xhtml", ".pdf", ".docx", ".eml"],
            StringComparer.OrdinalIgnoreCase
        );

    /// <summary>Reads a whole file, whose text may turn out empty.</summary>
    /// <param name="bytes">The file.</param>
    /// <param name="name">What an error calls it. Its extension is a hint.</param>
    /// <param name="options">What else is known of it.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="TextException">
    /// It cannot be read. The message names the file, the cause and a remedy.
    /// </exception>
    public static Document Read(byte[] bytes, string name, ReadOptions options, CancellationToken cancellationToken)
    {
        using var stream = new MemoryStream(
            bytes.Length <= Limits.MaxDocumentBytes ? bytes : throw Limits.TooLarge(name),
            writable: false
        );
        bool isSaidToBeEmail = options.MediaType?.StartsWith("message/rfc822", StringComparison.OrdinalIgnoreCase)
            ?? name.EndsWith(".eml", StringComparison.OrdinalIgnoreCase);
        Document document = FileKinds.Of(stream, name) switch
        {
            FileKind.Pdf => PdfText.Read(bytes, name, cancellationToken),
            FileKind.Word => WordText.Read(bytes, name, cancellationToken),
            FileKind.Workbook => Workbook.ReadText(stream, name, cancellationToken),
            FileKind.Image => Ocr.ReadPicture(bytes, name, cancellationToken),
            _ when EmailText.StartsAsEmail(bytes, isSaidToBeEmail) => EmailText.Read(
                bytes,
                name,
                options,
                cancellationToken
            ),
            _ => ReadText(bytes, name, options, cancellationToken),
        };
        Limits.CheckLength(document.Text.Length, name);
        return document;
    }

    /// <summary>As <see cref="Read"/>, for what can only be plain text, Markdown or HTML.</summary>
    public static Document ReadText(byte[] bytes, string name, ReadOptions options, CancellationToken cancellationToken)
    {
        bool isHtml = options.MediaType?.Contains("html", StringComparison.OrdinalIgnoreCase)
            ?? Path.GetExtension(name).Contains("htm", StringComparison.OrdinalIgnoreCase);
        string text = TextDecoder.Decode(
            bytes,
            name,
            HtmlEncoding.Declared(bytes, isHtml) ?? options.LegacyEncoding,
            options.EncodingExample
        );
        return isHtml || HtmlEncoding.StartsAsHtml(text)
            ? HtmlText.Read(text, name, options.MainTextOnly, cancellationToken)
            : new Document(
                FirstHeading().Match(text) is { Success: true } heading ? heading.Groups[1].Value.Trim() : null,
                text
            );
    }

    [GeneratedRegex(@"\A\s*# +(\S.{0,190})$", RegexOptions.Multiline)]
    private static partial Regex FirstHeading();
}
