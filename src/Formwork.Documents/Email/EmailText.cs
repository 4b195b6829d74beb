using System.Globalization;
using System.Text;
using Formwork.Documents.Html;
using Formwork.Documents.Office;
using Formwork.Documents.Parsing;
using Formwork.Text;
using MimeKit;
using MimeKit.Tnef;

namespace Formwork.Documents.Email;

/// <summary>Reads a message: its main headers, its body, and its pictures and attachments.</summary>
internal sealed class EmailText(Source source)
{
    /// <summary>Before a header's name, marks a value that is shown as it is, and is not parsed.</summary>
    public const string ShownHeader = "X-Shown-";

    /// <summary>Messages within messages, and parts within parts.</summary>
    private const int MaxDepth = 32;

    private readonly StringBuilder _text = new();
    private readonly List<string> _warnings = [];
    private bool _isOutlooks;

    /// <exception cref="TextException">It is encrypted or damaged, or its encoding is not known.</exception>
    public static Document Read(Source source)
    {
        byte[] bytes = EmailHeaders.AsAscii(source.Bytes);
        bytes = bytes.Contains((byte)'\n') ? bytes : [.. bytes.Select(value => value == '\r' ? (byte)'\n' : value)];
        ParserOptions parsing = ParserOptions.Default.Clone();
        parsing.CharsetEncoding = source.Options.LegacyEncoding ?? parsing.CharsetEncoding;
        using var stream = new MemoryStream(bytes[Math.Max(bytes.AsSpan().IndexOfAnyExcept("\r\n"u8), 0)..]);
        using MimeMessage message = MimeMessage.Load(parsing, stream);
        return new EmailText(source).Write(message);
    }

    public static Document ReadOutlook(Source source)
    {
        using MimeMessage message = OutlookMessage.Read(source.Bytes, source.Options.LegacyEncoding);
        return new EmailText(source) { _isOutlooks = true }.Write(message);
    }

    // The plain version may only say that there is another, or lack the attachments that go with the rich one.
    private static MimeEntity? Choose(MultipartAlternative alternatives) =>
        alternatives.LastOrDefault(part => part is Multipart or MimeKit.TextPart { IsHtml: true })
        ?? alternatives.FirstOrDefault();

    private Document Write(MimeMessage message)
    {
        Append(message, depth: 0);
        return new Document(Values(message, HeaderId.Subject).FirstOrDefault(), _text.ToString().Trim())
        {
            Warnings = _warnings,
        };
    }

    // As written, since an address that does not parse still says who it is from.
    private IEnumerable<string> Values(MimeMessage message, HeaderId id) =>
        message
            .Headers.Where(header =>
                (_isOutlooks ? header.Field == $"{ShownHeader}{id}" : header.Id == id) && header.Value.Length > 0
            )
            .Select(header => header.Value);

    private void Append(MimeMessage message, int depth)
    {
        foreach (HeaderId id in (HeaderId[])[HeaderId.From, HeaderId.To, HeaderId.Cc, HeaderId.Date, HeaderId.Subject])
        {
            _text.AppendJoin("", Values(message, id).Select(value => $"{id}: {value}\n"));
        }

        Append(message.Body, depth);
    }

    private void Append(MimeEntity? entity, int depth)
    {
        Limits.CheckLength(_text.Length, source.Name);
        switch (entity)
        {
            case not null when depth > MaxDepth:
                throw new TextException(
                    $"{source.Name} has parts within parts over {MaxDepth} deep. "
                        + "Save the inner message as a file of its own."
                );
            case { ContentType.MediaSubtype: var subtype }
                when subtype.ToUpperInvariant() is "ENCRYPTED" or "PKCS7-MIME" or "X-PKCS7-MIME":
                throw new TextException(
                    $"{source.Name} is encrypted or sealed. Open it in a mail program, and save it as text or PDF."
                );
            case { ContentType.MediaSubtype: var subtype }
                when subtype.EndsWith("-signature", StringComparison.OrdinalIgnoreCase):
                break;
            case MultipartAlternative alternatives:
                Append(Choose(alternatives), depth + 1);
                break;
            case Multipart parts:
                _text.Append(parts.Count == 0 ? $"\n{parts.Preamble}\n" : "");
                parts.ToList().ForEach(part => Append(part, depth + 1));
                break;
            case MimeKit.MessagePart { Message: { } inner }:
                _text.Append("\n# Attached message\n\n");
                Append(inner, depth + 1);
                break;
            case TnefPart { Content: not null } packed:
                // Outlook's winmail.dat.
                packed.ExtractAttachments().ToList().ForEach(part => Append(part, depth + 1));
                break;
            case MimePart { Content: not null } part:
                AppendContent(part);
                break;
        }
    }

    private void AppendContent(MimePart part)
    {
        using var content = new MemoryStream();
        part.Content!.DecodeTo(content);
        bool isBody =
            part is { IsAttachment: false, FileName: null }
            && (part is MimeKit.TextPart || part.ContentType.IsMimeType("text", "*"));
        bool isPicture = !part.IsAttachment && part.ContentType.IsMimeType("image", "*");
        string name = isBody ? source.Name : part.FileName ?? part.ContentType.MimeType;
        Source inner = source.Inner(content.ToArray(), name);

        // Mail programs, like browsers, take what is labelled ASCII or Latin-1 for Windows-1252.
        inner = inner with
        {
            Options = inner.Options with
            {
                MediaType = isBody ? part.ContentType.MimeType : null,
                LegacyEncoding = HtmlEncoding.Find(part.ContentType.Charset) ?? inner.Options.LegacyEncoding,
            },
        };
        try
        {
            Document document =
                !isBody ? Parser.Read(inner)
                : inner.Bytes.AsSpan().StartsWith(@"{\rtf"u8) ? RtfText.Read(inner)
                : Parser.ReadText(inner);
            string heading = isBody ? "" : $"# {(isPicture ? "Picture" : "Attachment")}: {name}\n\n";
            _text.Append(CultureInfo.InvariantCulture, $"\n{heading}{document.Text.Trim()}\n");
            _warnings.AddRange(document.Warnings.Select(warning => isBody ? warning : $"{name}: {warning}"));
            _warnings.AddRange(
                !isBody && content.Length == 0 ? [$"The attachment {name} is empty, or is only a link."] : []
            );
        }
        catch (TextException fault) when (!isBody)
        {
            _warnings.Add($"{(isPicture ? "A picture" : "An attachment")} is left out. {fault.Message}");
        }
    }
}
