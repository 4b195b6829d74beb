using System.IO.Compression;
using System.Text;
using Formwork.ModelStore;
using Formwork.Text;

namespace Formwork.Documents;

/// <summary>Tells a file's kind by its bytes, since its extension may be wrong.</summary>
internal static class FileKinds
{
    /// <summary>Looks at a seekable stream, and leaves it at its start.</summary>
    /// <exception cref="TextException">It is encrypted, or of a kind that is known and not read.</exception>
    public static FileKind Of(Stream stream, string name)
    {
        byte[] head = Head(stream, 1024);
        FileKind kind = head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => OfArchive(stream, name),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => OfCompoundFile(Head(stream, Limits.MaxDocumentBytes), name),
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..]
            or [0xFF, 0xD8, 0xFF, ..]
            or [(byte)'B', (byte)'M', _, _, _, _, 0, 0, 0, 0, ..] => FileKind.Image,
            [(byte)'I', (byte)'I', 42, 0, ..] or [(byte)'M', (byte)'M', 0, 42, ..] => throw Unread(
                name,
                "a TIFF image",
                "PDF or PNG"
            ),
            _ when Has(head, 0, "GIF87a"u8)
                    || Has(head, 0, "GIF89a"u8)
                    || (Has(head, 0, "RIFF"u8) && Has(head, 8, "WEBP"u8)) => FileKind.Image,
            _ when Has(head, 4, "ftyphei"u8) => throw Unread(name, "a HEIC image", "JPEG or PNG"),
            _ when Has(head, 0, @"{\rtf"u8) => throw Unread(name, "an RTF document", "DOCX or PDF"),
            [0x1F, 0x8B, ..] => throw new TextException($"{name} is a gzip archive. Unpack it first."),

            // Readers forgive junk before a PDF's signature, but a text may well mention it.
            _ when head.AsSpan().IndexOf("%PDF-"u8) is >= 0 and int start
                    && (start <= 4 || name.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase)) => FileKind.Pdf,
            _ => FileKind.Text,
        };
        stream.Position = 0;
        return kind;
    }

    /// <summary>The first bytes of a seekable stream, which is left at its start.</summary>
    public static byte[] Head(Stream stream, int most)
    {
        byte[] head = new byte[Math.Min(stream.Length, most)];
        stream.Position = 0;
        stream.ReadExactly(head);
        stream.Position = 0;
        return head;
    }

    /// <summary>Runs a library's reader, which may throw anything at all on a damaged file.</summary>
    public static T Guard<T>(string name, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (TextException or OperationCanceledException))
        {
            throw new TextException(
                $"{name} is a damaged or incomplete {kind}. Get it again, or open it and save a copy. "
                    + $"({fault.Message.Split('\n')[0].Trim()})"
            );
        }
    }

    public static TextException Encrypted(string name) =>
        new($"{name} is encrypted. Open it with its password, and save a copy without one.");

    private static TextException Unread(string name, string kind, string formats) =>
        new($"{name} is {kind}, which Formwork does not read. Save it as {formats}.");

    private static bool Has(byte[] head, int offset, ReadOnlySpan<byte> signature) =>
        head.Length >= offset && head.AsSpan(offset).StartsWith(signature);

    private static FileKind OfArchive(Stream stream, string name) => Guard(name, "Office document or ZIP archive", () =>
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            bool HasFolder(string folder) =>
                archive.Entries.Any(entry =>
                    entry.FullName.Replace('\\', '/').StartsWith(folder, StringComparison.OrdinalIgnoreCase)
                );
            FileKind kind =
                HasFolder("word/") ? FileKind.Word
                : HasFolder("xl/workbook.bin") ? throw Unread(name, "a binary workbook", "XLSX or CSV")
                : HasFolder("xl/") ? FileKind.Workbook
                : HasFolder("ppt/") ? throw Unread(name, "a presentation", "PDF")
                : HasFolder("content.xml") ? throw Unread(name, "an OpenDocument file", "DOCX, XLSX or PDF")
                : throw new TextException($"{name} is a ZIP archive. Unpack it first.");
            return archive.Entries.Sum(entry => (double)entry.Length) <= Limits.MaxUnpackedBytes
                ? kind
                : throw new TextException(
                    $"{name} unpacks to over {ByteSize.Format(Limits.MaxUnpackedBytes)}, the limit for an "
                        + "Office file. Split it, or save it as CSV or text."
                );
        });

    // Older Office files, and newer ones that are encrypted, share a container. Its directory has an entry every 128
    // bytes, which starts with a name.
    private static FileKind OfCompoundFile(byte[] bytes, string name)
    {
        bool HasStream(string streamName)
        {
            byte[] entry = Encoding.Unicode.GetBytes(streamName);
            return Enumerable.Range(0, bytes.Length / 128).Any(index => Has(bytes, index * 128, entry));
        }

        return HasStream("EncryptedPackage\0") ? throw Encrypted(name)
            : HasStream("__substg1.0_") ? throw Unread(name, "an Outlook message", "EML or PDF")
            : HasStream("WordDocument\0") && !name.EndsWith(".xls", StringComparison.OrdinalIgnoreCase)
                ? throw Unread(name, "a Word 97-2003 document", "DOCX or PDF")
            : HasStream("Workbook\0") || HasStream("Book\0") ? FileKind.Workbook
            : throw Unread(name, "an older or damaged Office document", "DOCX, XLSX or PDF");
    }
}
