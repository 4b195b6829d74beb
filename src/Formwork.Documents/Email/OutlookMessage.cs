using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Formwork.Text;
using MimeKit;
using MimeKit.Tnef;

namespace Formwork.Documents.Email;

/// <summary>
/// Makes an ordinary message of one that Outlook has saved, whose parts are numbered properties (MS-OXMSG).
/// </summary>
internal sealed class OutlookMessage
{
    private const int MaxDepth = 16;
    private const TnefPropertyId InternetCodePage = (TnefPropertyId)0x3FDE;

    private readonly CompoundFile _folder;
    private readonly Encoding _encoding;

    /// <summary>The properties that are numbers or times.</summary>
    private readonly Dictionary<TnefPropertyId, long> _numbers = [];

    /// <param name="folder">A message, a recipient or an attachment.</param>
    /// <param name="headerSize">The bytes before its list of properties, which differ with its kind.</param>
    /// <param name="encoding">That of the message around it.</param>
    private OutlookMessage(CompoundFile folder, int headerSize, Encoding encoding)
    {
        _folder = folder;
        foreach (
            byte[] entry in (folder.Children.GetValueOrDefault("__properties_version1.0")?.Bytes ?? [])
                .Skip(headerSize)
                .Chunk(16)
                .Where(entry => entry.Length == 16)
        )
        {
            _numbers[(TnefPropertyId)BinaryPrimitives.ReadInt16LittleEndian(entry.AsSpan(2))] =
                BinaryPrimitives.ReadInt64LittleEndian(entry.AsSpan(8));
        }

        _encoding = CodePage(TnefPropertyId.MessageCodepage)
            ?? (CodePage(InternetCodePage) is { CodePage: < 50000 } legacy ? legacy : encoding);
    }

    public static MimeMessage Read(byte[] bytes, Encoding? legacyEncoding) =>
        new OutlookMessage(CompoundFile.Open(bytes), 32, legacyEncoding ?? TextDecoder.FindEncoding("1252")!).ToMessage(
            0
        );

    private static MimePart Part(string type, byte[] bytes) =>
        new(ContentType.Parse(type)) { Content = new MimeContent(new MemoryStream(bytes)) };

    private static string Address(string? name, params string?[] addresses) =>
        addresses.FirstOrDefault(address => address?.Contains('@', StringComparison.Ordinal) == true) is { } found
        && found != name
            ? (string.IsNullOrEmpty(name) ? found : $"{name} <{found}>")
            : name ?? "";

    private Encoding? CodePage(TnefPropertyId id) =>
        (int)_numbers.GetValueOrDefault(id) is > 0 and int page ? TextDecoder.FindEncoding($"cp{page}") : null;

    private CompoundFile? Property(TnefPropertyId id, string type) =>
        _folder.Children.GetValueOrDefault($"__substg1.0_{(ushort)id:X4}{type}");

    private string? Text(TnefPropertyId id) =>
        (
            Property(id, "001F") is { } wide ? Encoding.Unicode.GetString(wide.Bytes)
            : Property(id, "001E") is { } narrow ? _encoding.GetString(narrow.Bytes)
            : null
        )?.TrimEnd('\0');

    private IEnumerable<OutlookMessage> Folders(string prefix) =>
        _folder
            .Children.Where(child => child.Key.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            .OrderBy(child => child.Key, StringComparer.OrdinalIgnoreCase)
            .Select(child => new OutlookMessage(child.Value, 8, _encoding));

    private MimeMessage ToMessage(int depth)
    {
        const TnefPropertyId SmtpAddress = (TnefPropertyId)0x39FE;
        const TnefPropertyId SenderSmtpAddress = (TnefPropertyId)0x5D01;
        string Recipients(int kind, TnefPropertyId shown) =>
            Folders("__recip_version1.0_")
                .Where(one => (one._numbers.GetValueOrDefault(TnefPropertyId.RecipientType, 1) & 3) == kind)
                .Select(one =>
                    Address(
                        one.Text(TnefPropertyId.DisplayName),
                        one.Text(SmtpAddress),
                        one.Text(TnefPropertyId.EmailAddress)
                    )
                )
                .ToArray()
                is [_, ..] all
                ? string.Join(", ", all)
                : Text(shown) ?? "";
        long sent = _numbers.GetValueOrDefault(
            TnefPropertyId.ClientSubmitTime,
            _numbers.GetValueOrDefault(TnefPropertyId.MessageDeliveryTime)
        );
        (HeaderId Id, string Value)[] headers =
        [
            (
                HeaderId.From,
                Address(
                    Text(TnefPropertyId.SenderName) ?? Text(TnefPropertyId.SentRepresentingName),
                    Text(SenderSmtpAddress),
                    Text(TnefPropertyId.SenderEmailAddress),
                    Text(TnefPropertyId.SentRepresentingEmailAddress)
                )
            ),
            (HeaderId.To, Recipients(1, TnefPropertyId.DisplayTo)),
            (HeaderId.Cc, Recipients(2, TnefPropertyId.DisplayCc)),
            (
                HeaderId.Date,
                sent > 0
                    ? DateTime
                        .FromFileTimeUtc(sent)
                        .ToString("ddd, dd MMM yyyy HH:mm:ss +0000", CultureInfo.InvariantCulture)
                    : ""
            ),
            (HeaderId.Subject, Text(TnefPropertyId.Subject) ?? ""),
        ];
        var parts = new Multipart { Body() };
        foreach (OutlookMessage attachment in Folders("__attach_version1.0_"))
        {
            parts.Add(attachment.ToAttachment(depth));
        }

        // As they are, since an address from within a company does not parse.
        return new MimeMessage(
            headers.Select(header => new Header(
                $"{EmailText.ShownHeader}{header.Id}",
                header.Value.ReplaceLineEndings(" ")
            ))
        )
        {
            Body = parts,
        };
    }

    private MimePart Body()
    {
        if (Property(TnefPropertyId.BodyHtml, "0102") is { } html)
        {
            return Part($"text/html; charset={(CodePage(InternetCodePage) ?? _encoding).WebName}", html.Bytes);
        }

        if (
            Text(TnefPropertyId.BodyHtml) is null
            && Property(TnefPropertyId.RtfCompressed, "0102")?.Bytes is { Length: > 16 } packed
        )
        {
            byte[] rtf = new RtfCompressedToRtf().Flush(packed, 0, packed.Length, out int start, out int length);
            return Part("text/rtf", rtf[start..(start + length)]);
        }

        return Part(
            Text(TnefPropertyId.BodyHtml) is null ? "text/plain" : "text/html",
            Encoding.UTF8.GetBytes($"\uFEFF{Text(TnefPropertyId.BodyHtml) ?? Text(TnefPropertyId.Body)}")
        );
    }

    private MimeEntity ToAttachment(int depth)
    {
        if (
            Property(TnefPropertyId.AttachData, "000D") is { } inner
            && inner.Children.ContainsKey("__properties_version1.0")
        )
        {
            return new MimeKit.MessagePart
            {
                Message =
                    depth < MaxDepth
                        ? new OutlookMessage(inner, 24, _encoding).ToMessage(depth + 1)
                        : throw new InvalidDataException("It is attached to itself."),
            };
        }

        MimePart part = Part("application/octet-stream", Property(TnefPropertyId.AttachData, "0102")?.Bytes ?? []);
        part.FileName = Text(TnefPropertyId.AttachLongFilename)
            ?? Text(TnefPropertyId.AttachFilename)
            ?? Text(TnefPropertyId.DisplayName)
            ?? "untitled";
        part.IsAttachment = true;
        return part;
    }
}
