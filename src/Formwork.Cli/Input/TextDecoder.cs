using System.Text;
using System.Text.Unicode;

namespace Formwork.Cli.Input;

/// <summary>Turns a file's bytes into text. It follows what the file shows of its encoding, and never guesses a code page.</summary>
internal static class TextDecoder
{
    // UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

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
    /// <exception cref="CommandException">The bytes are not text, or their encoding is not known.</exception>
    public static string Decode(byte[] bytes, string name, Encoding? legacyEncoding)
    {
        if (Signatures.FirstOrDefault(signature => bytes.AsSpan().StartsWith(signature.Start)).Kind is { } kind)
        {
            throw NotText(name, kind);
        }

        Encoding? shown = Marked.FirstOrDefault(encoding => bytes.AsSpan().StartsWith(encoding.Preamble)) ?? UnmarkedUtf16(bytes);
        Encoding encoding = shown ?? (legacyEncoding is null || IsUtf8(bytes) ? Encoding.UTF8 : legacyEncoding);

        // U+FFFF is a noncharacter, so it marks the undecodable bytes and nothing that a text has of its own.
        string text = Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uFFFF")).GetString(bytes);

        // Joined files carry a mark each, and DOS tools end a file with Ctrl-Z.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n').Replace("\n\uFEFF", "\n", StringComparison.Ordinal);
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw NotText(name, "binary, or UTF-16 without a byte-order mark");
        }

        int fault = text.IndexOf('\uFFFF', StringComparison.Ordinal);
        return fault < 0 ? text : throw new CommandException($"{name}:{text.AsSpan(0, fault).Count('\n') + 1}: This line is not valid {encoding.WebName.ToUpperInvariant()}. "
            + (shown is null ? "Save the file as UTF-8, or name its encoding, as in --encoding windows-1252." : "The file is cut short or mixes encodings. Save it again as UTF-8."));

        // Pure ASCII is left to the named encoding: ISO-2022 and unmarked UTF-16 can look like it.
        static bool IsUtf8(byte[] bytes) => Utf8.IsValid(bytes) && !Ascii.IsValid(bytes);
    }

    private static CommandException NotText(string name, string kind) => new($"{name} is {kind}, not plain text. Save or convert it as UTF-8 text first.");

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
        return !likely ? null : zeroSecond > zeroFirst ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }
}
