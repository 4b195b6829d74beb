using System.Text;
using Formwork.Documents.Email;
using Formwork.Documents.Office;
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
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => OfArchive(stream, name),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => OfCompoundFile(Head(stream, Limits.MaxDocumentBytes), name),
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..]
            or [0xFF, 0xD8, 0xFF, ..]
            or [(byte)'B', (byte)'M', _, _, _, _, 0, 0, 0, 0, ..]
            or [(byte)'I', (byte)'I', 42, 0, ..]
            or [(byte)'M', (byte)'M', 0, 42, ..] => FileKind.Image,
            _ when Has(head, 0, "GIF87a"u8)
                    || Has(head, 0, "GIF89a"u8)
                    || (Has(head, 0, "RIFF"u8) && Has(head, 8, "WEBP"u8)) => FileKind.Image,
            _ when Has(head, 4, "ftyphei"u8) || Has(head, 4, "ftypmif1"u8) => throw Unread(
                name,
                "a HEIC image",
                "JPEG or PNG"
            ),
            _ when head.AsSpan().TrimStart("\uFEFF \r\n"u8).StartsWith(@"{\rtf"u8) => FileKind.Rtf,
            [0x1F, 0x8B, ..] => throw new TextException($"{name} is a gzip archive. Unpack it first."),

            // Readers forgive junk before a PDF's signature, but a text may well mention it.
            _ when head.AsSpan().IndexOf("%PDF-"u8) is >= 0 and int start
                    && (start <= 4 || name.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase)) => FileKind.Pdf,
            _ when Mailbox.StartsAsOne(head) => FileKind.Mailbox,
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

    /// <summary>Runs a reader, which may throw anything at all on a damaged file.</summary>
    public static T Guard<T>(string name, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (TextException or OperationCanceledException))
        {
            throw Damaged(name, kind, fault.Message.Split('\n')[0].Trim());
        }
    }

    /// <summary>As <see cref="Guard"/>, for each step of a reader that streams.</summary>
    public static IEnumerable<T> GuardEach<T>(string name, string kind, IEnumerable<T> items)
    {
        using IEnumerator<T> rest = items.GetEnumerator();
        Func<bool> step = rest.MoveNext;
        while (Guard(name, kind, step))
        {
            yield return rest.Current;
        }
    }

    public static TextException Damaged(string name, string kind, string? detail = null) =>
        new(
            $"{name} is a damaged or incomplete {kind}. Get it again, or open it and save a copy."
                + (detail is null ? "" : $" ({detail})")
        );

    public static TextException Encrypted(string name) =>
        new($"{name} is encrypted. Open it with its password, and save a copy without one.");

    private static TextException Unread(string name, string kind, string formats) =>
        new($"{name} is {kind}, which Formwork does not read. Save it as {formats}.");

    private static bool Has(byte[] head, int offset, ReadOnlySpan<byte> signature) =>
        head.Length >= offset && head.AsSpan(offset).StartsWith(signature);

    private static FileKind OfArchive(Stream stream, string name) => Guard(name, "Office document or ZIP archive", () =>
        {
            using var package = new Package(stream);
            string type = package.Find("mimetype") is { Length: < 200 } entry ? Package.ReadText(entry) : "";
            bool HasPart(string start, string end = ".xml") =>
                package.Paths.Any(path =>
                    path.StartsWith(start, StringComparison.OrdinalIgnoreCase)
                    && path.EndsWith(end, StringComparison.OrdinalIgnoreCase)
                );
            FileKind kind =
                HasPart("word/") ? FileKind.Word
                : HasPart("xl/workbook", ".bin") ? throw Unread(name, "a binary workbook", "XLSX or CSV")
                : HasPart("xl/") ? FileKind.Workbook
                : HasPart("ppt/") ? FileKind.Slides
                : type.Contains("opendocument.spreadsheet", StringComparison.Ordinal) ? FileKind.OpenSpreadsheet
                : HasPart("content.xml") && (type.Length > 0 || HasPart("META-INF/manifest")) ? FileKind.OpenDocument
                : HasPart("META-INF/container.xml") ? FileKind.Epub
                : HasPart("Index/", ".iwa")
                    ? throw Unread(name, "a Pages, Numbers or Keynote file", "PDF, DOCX or XLSX")
                : FileKind.Zip;
            if (
                kind is FileKind.OpenDocument or FileKind.OpenSpreadsheet
                && (
                    package.Find("encrypted-package") is not null
                    || package.Load("META-INF/manifest.xml").Within("encryption-data").Any()
                )
            )
            {
                throw Encrypted(name);
            }

            // An archive's files are each a document, with that limit.
            Limits.CheckUnpacked(kind == FileKind.Zip ? 0 : package.Entries.Sum(part => (double)part.Length), name);
            return kind;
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

        return HasStream("__substg1.0_") ? FileKind.Outlook
            : HasStream("EncryptedPackage\0") ? throw Encrypted(name)
            : HasStream("WordDocument\0") && !name.EndsWith(".xls", StringComparison.OrdinalIgnoreCase)
                ? throw Unread(name, "a Word 97-2003 document", "DOCX or PDF")
            : HasStream("PowerPoint Document\0")
                ? throw Unread(name, "a PowerPoint 97-2003 presentation", "PPTX or PDF")
            : HasStream("Workbook\0") || HasStream("Book\0") ? FileKind.OldWorkbook
            : throw Unread(name, "an older or damaged Office document", "DOCX, XLSX or PDF");
    }
}
