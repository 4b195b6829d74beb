using System.Text;
using System.Text.RegularExpressions;
using Formwork.Text;

namespace Formwork.Documents.Email;

/// <summary>Tells a message from other text.</summary>
internal static partial class EmailHeaders
{
    /// <summary>How far into a file its headers are looked at.</summary>
    private const int HeadLength = 32_768;

    /// <summary>
    /// Whether a text starts with headers. One that is not said to be mail must have a header that only mail programs
    /// write.
    /// </summary>
    public static bool StartAsEmail(byte[] bytes, bool isSaidToBe)
    {
        string head = Encoding
            .Latin1.GetString(AsAscii(bytes[..Math.Min(bytes.Length, HeadLength)]))
            .TrimStart('\r', '\n');
        string headers = head[..(EmptyLine().Match(head) is { Success: true } end ? end.Index : head.Length)];
        return FirstHeader().IsMatch(headers) && (isSaidToBe || MachineHeader().IsMatch(headers));
    }

    /// <summary>An editor may have saved it as UTF-16, or with a byte-order mark.</summary>
    public static byte[] AsAscii(byte[] bytes) =>
        TextDecoder.ShownEncoding(bytes) is { } shown
            ? (shown is UTF8Encoding ? bytes[3..] : Encoding.UTF8.GetBytes(shown.GetString(bytes).TrimStart('\uFEFF')))
            : bytes;

    [GeneratedRegex(@"\r\n\r\n|\n\n|\r\r")]
    private static partial Regex EmptyLine();

    [GeneratedRegex(@"\A(From [^\r\n]*[\r\n]+)?[A-Za-z][!-9;-~]*[ \t]*:")]
    private static partial Regex FirstHeader();

    [GeneratedRegex(@"(^|[\r\n])(MIME-Version:\s*1\.0|Message-ID:\s*<|Return-Path:\s*<)", RegexOptions.IgnoreCase)]
    private static partial Regex MachineHeader();
}
