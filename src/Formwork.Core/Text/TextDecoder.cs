using System.Text;
using System.Text.Unicode;

namespace Formwork.Text;

/// <summary>
/// Turns a file's bytes into text. It follows what the file shows of its encoding, and never guesses a code page.
/// </summary>
internal static class TextDecoder
{
    // UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    // A PDF or an RTF file can be pure ASCII, and would pass for text.
    private static readonly (byte[] Start, string Kind)[] Signatures =
    [
        ([.. "%PDF-"u8], "a PDF"),
        ([.. @"{\rtf"u8], "an RTF document"),
        ([.. "PK"u8, 3, 4], "a ZIP archive or an Office document"),
        ([0xD0, 0xCF, 0x11, 0xE0], "an Office document"),
        ([0x89, .. "PNG"u8], "an image"),
        ([0xFF, 0xD8, 0xFF], "an image"),
        ([0x1F, 0x8B], "a gzip archive"),
    ];

    /// <summary>The text, without byte-order marks, with every line ending as a line feed.</summary>
    /// <param name="bytes">A whole file.</param>
    /// <param name="name">What an error calls it.</param>
    /// <param name="legacyEncoding">What the user says that it is in, where it is not Unicode.</param>
    /// <param name="encodingExample">How the user can say so, for an error to show.</param>
    /// <exception cref="TextException">The bytes are not text, or their encoding is not known.</exception>
    public static string Decode(byte[] bytes, string name, Encoding? legacyEncoding, string? encodingExample = null)
    {
        if (Signatures.FirstOrDefault(signature => bytes.AsSpan().StartsWith(signature.Start)).Kind is { } kind)
        {
            throw NotText(name, kind);
        }

        Encoding? shown = ShownEncoding(bytes);
        Encoding encoding = shown ?? (legacyEncoding is null || IsUtf8(bytes) ? Encoding.UTF8 : legacyEncoding);

        string text = Read(bytes, encoding, '\uFFFD');
        if (text.Count(IsStrayControl) > Math.Max(8, text.Length / 20))
        {
            throw NotText(name, "binary, or UTF-16 without a byte-order mark");
        }

        if (text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and int zero)
        {
            throw NulByte(Place(name, text, zero));
        }

        // A text may have U+FFFD of its own. Only an undecodable byte reads differently with another stand-in.
        int sound = text.Contains('\uFFFD', StringComparison.Ordinal)
            ? text.AsSpan().CommonPrefixLength(Read(bytes, encoding, '?'))
            : text.Length;
        return sound == text.Length
            ? text
            : throw Undecodable(Place(name, text, sound), encoding, isShown: shown is not null, encodingExample);
    }

    /// <summary>
    /// The encoding that a file or its start shows, by a byte-order mark or by the zero bytes of UTF-16.
    /// </summary>
    public static Encoding? ShownEncoding(byte[] bytes) =>
        Marked.FirstOrDefault(encoding => bytes.AsSpan().StartsWith(encoding.Preamble)) ?? UnmarkedUtf16(bytes);

    /// <summary>The encoding of a name or of a code page's number, or null if there is none.</summary>
    public static Encoding? FindEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            // .NET knows many code pages by number that it does not know as cp1252 or the like.
            return int.TryParse(
                name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name,
                out int codePage
            )
                ? Encoding.GetEncoding(codePage)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static TextException NulByte(string place) =>
        new(
            $"{place}: This line has a NUL byte, which text does not. Remove it, or save the file again as UTF-8 text."
        );

    /// <summary>The remedy depends on whether the file shows its encoding itself.</summary>
    public static TextException Undecodable(string place, Encoding encoding, bool isShown, string? encodingExample) =>
        new(
            $"{place}: This line is not valid {encoding.WebName.ToUpperInvariant()}. "
                + (
                    isShown
                        ? "The file is cut short or mixes encodings. Save it again as UTF-8."
                        : "Save the file as UTF-8, or name its encoding, as in "
                            + $"{encodingExample ?? $"{Setting.Encoding} windows-1252"}."
                )
        );

    private static string Place(string name, string text, int offset) =>
        $"{name}:{text.AsSpan(0, offset).Count('\n') + 1}";

    // Joined files carry a byte-order mark each, and DOS tools end a file with Ctrl-Z.
    private static string Read(byte[] bytes, Encoding encoding, char standIn) =>
        Encoding
            .GetEncoding(
                encoding.CodePage,
                EncoderFallback.ExceptionFallback,
                new DecoderReplacementFallback(standIn.ToString())
            )
            .GetString(bytes)
            .TrimStart('\uFEFF')
            .TrimEnd('\u001A')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n')
            .Replace("\n\uFEFF", "\n", StringComparison.Ordinal);

    // Pure ASCII is left to the named encoding: ISO-2022 and unmarked UTF-16 can look like it.
    private static bool IsUtf8(byte[] bytes) => Utf8.IsValid(bytes) && !Ascii.IsValid(bytes);

    // Logs have backspaces and colour codes, and paged text has form feeds.
    private static bool IsStrayControl(char character) => character is < ' ' and not ((>= '\b' and <= '\r') or '\e');

    private static TextException NotText(string name, string kind) =>
        new($"{name} is {kind}, not plain text. Save or convert it as UTF-8 text first.");

    // In UTF-16, spaces, digits and Latin letters all have a zero byte on the same side. Other text has no zero bytes.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        int zeroFirst = 0;
        int zeroSecond = 0;
        for (int index = 0; index + 1 < bytes.Length; index += 2)
        {
            zeroFirst += bytes[index] == 0 ? 1 : 0;
            zeroSecond += bytes[index + 1] == 0 ? 1 : 0;
        }

        int most = Math.Max(zeroFirst, zeroSecond);
        bool likely = bytes.Length % 2 == 0 && most > bytes.Length / 20 && most > 10 * Math.Min(zeroFirst, zeroSecond);
        return !likely ? null
            : zeroSecond > zeroFirst ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }
}
