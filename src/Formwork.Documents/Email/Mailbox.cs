using System.Text;
using System.Text.RegularExpressions;
using Formwork.Text;

namespace Formwork.Documents.Email;

/// <summary>Splits an mbox file, in which a line that starts with <c>From </c> comes before each message.</summary>
internal static partial class Mailbox
{
    public static bool StartsAsOne(byte[] head) =>
        Encoding
            .Latin1.GetString(EmailHeaders.AsAscii(head))
            .TrimStart('\r', '\n')
            .Split(['\r', '\n'], 3, StringSplitOptions.RemoveEmptyEntries)
            is [var first, var second, ..]
        && Separator().IsMatch(first)
        && Header().IsMatch(second);

    /// <summary>Each message in turn, or null for one that is larger than a document may be.</summary>
    public static IEnumerable<byte[]?> Split(Stream stream)
    {
        // Latin-1 keeps every byte as it is, and each message says what its bytes mean.
        Encoding? shown = TextDecoder.ShownEncoding(FileKinds.Head(stream, 1024));
        using var reader = new StreamReader(
            stream,
            shown ?? Encoding.Latin1,
            detectEncodingFromByteOrderMarks: false,
            leaveOpen: true
        );
        var message = new StringBuilder();
        byte[]? Take()
        {
            byte[]? bytes =
                message.Length > Limits.MaxDocumentBytes
                    ? null
                    : (shown is null ? Encoding.Latin1 : Encoding.UTF8).GetBytes(message.ToString().Trim('\n') + "\n");
            message.Clear();
            return bytes;
        }

        bool hasBegun = false;
        for (string? line = reader.ReadLine(), next; line is not null; line = next)
        {
            next = reader.ReadLine();
            if (
                line.StartsWith("From ", StringComparison.Ordinal)
                && Separator().IsMatch(line)
                && Header().IsMatch(next ?? "")
            )
            {
                if (hasBegun)
                {
                    yield return Take();
                }

                hasBegun = true;
            }
            else if (message.Length <= Limits.MaxDocumentBytes)
            {
                bool isQuoted = line.StartsWith('>') && line.AsSpan().TrimStart('>').StartsWith("From ");
                message.Append(line.AsSpan(isQuoted ? 1 : 0)).Append('\n');
            }
        }

        yield return Take();
    }

    [GeneratedRegex(@"^From \S* +(Mon|Tue|Wed|Thu|Fri|Sat|Sun),? +\w+ +\w+|^From -? *$")]
    private static partial Regex Separator();

    [GeneratedRegex("^[A-Za-z][!-9;-~]*:")]
    private static partial Regex Header();
}
