using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Formwork.Documents.Html;
using Formwork.Text;
using MimeKit;

namespace Formwork.Documents.Email;

/// <summary>Reads a message: its main headers, its body, and the attachments that are documents.</summary>
internal sealed partial class EmailText
{
    /// <summary>Messages within messages, and parts within parts.</summary>
    private const int MaxDepth = 32;

    /// <summary>How far into a file its headers are looked at.</summary>
    private const int HeadLength = 32_768;

    /// <summary>A picture within the body that is smaller than this is a logo or an icon.</summary>
    private const int LogoBytes = 50_000;

    private readonly StringBuilder _text = new();
    private readonly List<string> _warnings = [];
    private readonly string _name;
    private readonly ReadOptions _options;
    private readonly ParserOptions _parsing = ParserOptions.Default.Clone();
    private readonly CancellationToken _cancellationToken;

    private EmailText(string name, ReadOptions options, CancellationToken cancellationToken)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        (_name, _options, _cancellationToken) = (name, options, cancellationToken);
        _parsing.CharsetEncoding = options.LegacyEncoding ?? _parsing.CharsetEncoding;
    }

    /// <summary>
    /// Whether a text starts with headers. One that is not said to be mail must have a header that only mail programs
    /// write.
    /// </summary>
    public static bool StartsAsEmail(byte[] bytes, bool isSaidToBe)
    {
        string head = Encoding
            .Latin1.GetString(AsAscii(bytes[..Math.Min(bytes.Length, HeadLength)]))
            .TrimStart('\r', '\n');
        string headers = head[..(EmptyLine().Match(head) is { Success: true } end ? end.Index : head.Length)];
        return FirstHeader().IsMatch(headers) && (isSaidToBe || MachineHeader().IsMatch(headers));
    }

    /// <exception cref="TextException">It is encrypted or damaged, or its encoding is not known.</exception>
    public static Document Read(byte[] bytes, string name, ReadOptions options, CancellationToken cancellationToken) =>
        FileKinds.Guard(name, "email", () =>
        {
            var email = new EmailText(name, options with { MediaType = null }, cancellationToken);
            using MimeMessage message = email.Parse(bytes);
            email.Append(message, depth: 0);
            return new Document(message.Subject, email._text.ToString().Trim()) { Warnings = email._warnings };
        });

    // An editor may have saved it as UTF-16, or with a byte-order mark.
    private static byte[] AsAscii(byte[] bytes) =>
        TextDecoder.ShownEncoding(bytes) is { } shown
            ? (shown is UTF8Encoding ? bytes[3..] : Encoding.UTF8.GetBytes(shown.GetString(bytes).TrimStart('\uFEFF')))
            : bytes;

    private MimeMessage Parse(byte[] bytes)
    {
        bytes = AsAscii(bytes);
        bytes = bytes.Contains((byte)'\n') ? bytes : [.. bytes.Select(value => value == '\r' ? (byte)'\n' : value)];
        bytes = bytes[Math.Max(bytes.AsSpan().IndexOfAnyExcept("\r\n"u8), 0)..];
        if (bytes.AsSpan().StartsWith("From "u8) && MailboxSeparator().Count(Encoding.Latin1.GetString(bytes)) > 1)
        {
            throw new TextException($"{_name} is a mailbox with several messages. Save each as a file of its own.");
        }

        return MimeMessage.Load(_parsing, new MemoryStream(bytes), _cancellationToken);
    }

    private void Append(MimeMessage message, int depth)
    {
        // As written, since an address that does not parse still says who it is from.
        foreach (HeaderId id in (HeaderId[])[HeaderId.From, HeaderId.To, HeaderId.Cc, HeaderId.Date, HeaderId.Subject])
        {
            _text.AppendJoin(
                "",
                message
                    .Headers.Where(header => header.Id == id && header.Value.Length > 0)
                    .Select(header => $"{id}: {header.Value}\n")
            );
        }

        Append(message.Body, depth);
    }

    private void Append(MimeEntity? entity, int depth)
    {
        _cancellationToken.ThrowIfCancellationRequested();
        Limits.CheckLength(_text.Length, _name);
        switch (entity)
        {
            case not null when depth + _options.EmailDepth > MaxDepth:
                throw new TextException(
                    $"{_name} has parts within parts over {MaxDepth} deep. Save the inner message as a file of its own."
                );
            case { ContentType: { MediaSubtype: var subtype } }
                when subtype.ToUpperInvariant() is "ENCRYPTED" or "PKCS7-MIME" or "X-PKCS7-MIME":
                throw new TextException(
                    $"{_name} is encrypted or sealed. Open it in a mail program, and save it as text or PDF."
                );
            case { ContentType: { MediaSubtype: var subtype } }
                when subtype.EndsWith("-signature", StringComparison.OrdinalIgnoreCase):
                break;
            case MultipartAlternative alternatives:
                Append(Choose(alternatives), depth + 1);
                break;
            case Multipart parts:
                _text.Append(parts.Count == 0 ? $"\n{parts.Preamble}\n" : "");
                foreach (MimeEntity part in parts)
                {
                    Append(part, depth + 1);
                }

                break;
            case MimeKit.MessagePart { Message: { } inner }:
                _text.Append("\n# Attached message\n\n");
                Append(inner, depth + 1);
                break;
            case MimePart { Content: not null } part:
                AppendContent(part);
                break;
        }
    }

    // The plain version may only say that there is another, or lack the attachments that go with the rich one.
    private static MimeEntity? Choose(MultipartAlternative alternatives) =>
        alternatives.LastOrDefault(part => part is Multipart or MimeKit.TextPart { IsHtml: true })
        ?? alternatives.FirstOrDefault();

    private void AppendContent(MimePart part)
    {
        using var content = new MemoryStream();
        part.Content!.DecodeTo(content, _cancellationToken);
        byte[] bytes = content.ToArray();
        bool isBody = part is MimeKit.TextPart { IsAttachment: false, FileName: null };
        string name = isBody ? _name : part.FileName ?? part.ContentType.MimeType;

        // Mail programs, like browsers, take what is labelled ASCII or Latin-1 for Windows-1252.
        ReadOptions options = _options with
        {
            MediaType = isBody ? part.ContentType.MimeType : null,
            LegacyEncoding = HtmlEncoding.Find(part.ContentType.Charset) ?? _options.LegacyEncoding,
            EmailDepth = _options.EmailDepth + 1,
        };
        if (part.ContentType.IsMimeType("image", "*") && !part.IsAttachment && bytes.Length < LogoBytes)
        {
            return;
        }

        try
        {
            Document document = isBody
                ? DocumentReader.ReadText(bytes, name, options, _cancellationToken)
                : DocumentReader.Read(bytes, name, options, _cancellationToken);
            _text.Append(
                CultureInfo.InvariantCulture,
                $"\n{(isBody ? "" : $"# Attachment: {name}\n\n")}{document.Text.Trim()}\n"
            );
            _warnings.AddRange(document.Warnings.Select(warning => $"{name}: {warning}"));
        }
        catch (TextException fault) when (!isBody)
        {
            _warnings.Add($"An attachment is left out. {fault.Message}");
        }
    }

    [GeneratedRegex(@"\r\n\r\n|\n\n|\r\r")]
    private static partial Regex EmptyLine();

    [GeneratedRegex(@"\A(From [^\r\n]*[\r\n]+)?[A-Za-z][!-9;-~]*[ \t]*:")]
    private static partial Regex FirstHeader();

    [GeneratedRegex(@"(^|[\r\n])(MIME-Version:\s*1\.0|Message-ID:\s*<|Return-Path:\s*<)", RegexOptions.IgnoreCase)]
    private static partial Regex MachineHeader();

    [GeneratedRegex(@"(\A|\n\r?\n)From \S+ +\w{3} \w{3} [^\n]*\n[!-9;-~]+:")]
    private static partial Regex MailboxSeparator();
}
