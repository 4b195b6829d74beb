using System.Text;
using System.Text.RegularExpressions;
using Formwork.Text;

namespace Formwork.Documents.Html;

/// <summary>Finds the encoding that a page names, as a browser would.</summary>
internal static partial class HtmlEncoding
{
    /// <summary>
    /// How far into a page its encoding is looked for. The standard asks for 1,024 bytes, which word processors exceed.
    /// </summary>
    private const int HeadLength = 4096;

    public static bool StartsAsHtml(string text) => HtmlStart().IsMatch(text);

    /// <summary>The legacy encoding that a file declares, if it is said to be HTML or starts as HTML does.</summary>
    public static Encoding? Declared(byte[] bytes, bool isHtml)
    {
        string head = Encoding.Latin1.GetString(bytes.AsSpan(0, Math.Min(bytes.Length, HeadLength)));
        return isHtml || StartsAsHtml(head) ? Find(Charset().Match(head).Groups[1].Value) : null;
    }

    /// <summary>
    /// The legacy encoding that browsers take a label for. Null for Unicode, which shows itself, and for an unknown
    /// label.
    /// </summary>
    public static Encoding? Find(string? label) =>
        (string.IsNullOrEmpty(label) ? null : TextDecoder.FindEncoding(label.Trim('"'))) switch
        {
            { WebName: "iso-8859-1" or "us-ascii" } => TextDecoder.FindEncoding("windows-1252"),
            { WebName: ['u', 't', 'f', ..] } => null,
            var encoding => encoding,
        };

    [GeneratedRegex(@"\A\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html)\b", RegexOptions.IgnoreCase)]
    private static partial Regex HtmlStart();

    [GeneratedRegex("""<(?:meta[^<>]*charset|\?xml[^<>]*encoding)\s*=\s*["']?([\w-]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Charset();
}
