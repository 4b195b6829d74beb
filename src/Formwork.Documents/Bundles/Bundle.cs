using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using Formwork.Documents.Email;
using Formwork.Documents.Inputs;
using Formwork.Documents.Office;
using Formwork.Documents.Parsing;
using Formwork.Text;

namespace Formwork.Documents.Bundles;

/// <summary>A file within an archive, or a message within a mailbox.</summary>
/// <param name="Path">Its path there. A message's is its number, as in <c>3.eml</c>.</param>
/// <param name="Read">
/// Gives its bytes, or throws a <see cref="TextException"/>. It is called before the next is listed.
/// </param>
internal sealed record Member(string Path, Func<byte[]> Read);

/// <summary>A file that holds other files: a ZIP archive or a mailbox.</summary>
internal static class Bundle
{
    /// <summary>Text packs to about a tenth. Far beyond that, a small archive is made to fill a disk.</summary>
    private const int MaxPacking = 100;

    private const string Kind = "ZIP archive";

    /// <summary>The members of a seekable stream, as they are asked for, or null if it is no bundle.</summary>
    /// <exception cref="TextException">It cannot be read.</exception>
    public static IEnumerable<Member>? Members(Stream stream, string name) =>
        FileKinds.Of(stream, name) switch
        {
            FileKind.Zip => FileKinds.GuardEach(name, Kind, Unzip(stream, name)),
            FileKind.Mailbox => Mailbox
                .Split(stream)
                .Select(
                    (bytes, index) =>
                    {
                        string path = string.Create(CultureInfo.InvariantCulture, $"{index + 1}.eml");
                        return new Member(path, () => bytes ?? throw Limits.TooLarge($"{name}/{path}"));
                    }
                ),
            _ => null,
        };

    /// <summary>Whether it is one message, which some programs save with a mailbox's first line.</summary>
    public static bool IsOneMessage(Stream stream, string name) =>
        !name.EndsWith(".mbox", StringComparison.OrdinalIgnoreCase)
        && FileKinds.Of(stream, name) == FileKind.Mailbox
        && Mailbox.Split(stream).Take(2).Count() == 1;

    /// <summary>All members as one text, each under its name. One that cannot be read is a warning.</summary>
    public static Document ReadText(Source source)
    {
        using MemoryStream stream = source.Open();
        bool isMailbox = FileKinds.Of(stream, source.Name) == FileKind.Mailbox;
        var read = new List<(string Heading, Document Document)>();
        var warnings = new List<string>();
        (long length, TextException? firstFault) = (0, null);
        foreach ((int index, Member member) in Members(stream, source.Name)!.Index())
        {
            try
            {
                Document document = Parser.Read(source.Inner(member.Read(), $"{source.Name}/{member.Path}"));
                read.Add((isMailbox ? $"Message {index + 1}" : $"File: {member.Path}", document));
                warnings.AddRange(document.Warnings.Select(warning => $"{member.Path}: {warning}"));
                length += document.Text.Length;
            }
            catch (TextException fault)
            {
                firstFault ??= fault;
                warnings.Add($"A {(isMailbox ? "message" : "file")} is left out. {fault.Message}");
            }

            Limits.CheckLength(length, source.Name);
        }

        return read switch
        {
            [] when firstFault is not null => throw firstFault,
            [var only] when isMailbox && firstFault is null => only.Document,
            _ => new Document(
                null,
                string.Join("\n\n", read.Select(one => $"# {one.Heading}\n\n{one.Document.Text.TrimEnd()}"))
            )
            {
                Warnings = warnings,
            },
        };
    }

    private static IEnumerable<Member> Unzip(Stream stream, string name)
    {
        // Only some programs say that a name is UTF-8, so Latin-1 keeps the bytes of the others for a second look.
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true, Encoding.Latin1);
        Limits.CheckUnpacked(
            archive.Entries.Sum(entry => (double)entry.Length) is var total && total > MaxPacking * stream.Length
                ? total
                : 0,
            name
        );
        foreach (
            (string path, ZipArchiveEntry entry) in archive
                .Entries.Select(entry => (Path: PathOf(entry), Entry: entry))
                .Where(member =>
                    !member.Path.EndsWith('/')
                    && !member.Path.Split('/').Any(step => step is not ("." or "..") && InputWalker.IsLitter(step))
                )
                .OrderBy(member => member.Path, StringComparer.Ordinal)
        )
        {
            string place = $"{name}/{path}";
            yield return new Member(path, () => entry.IsEncrypted ? throw FileKinds.Encrypted(place)
                : entry.Length > Limits.MaxDocumentBytes ? throw Limits.TooLarge(place)
                : FileKinds.Guard(place, $"file in a {Kind}", () => Package.ReadBytes(entry)));
        }
    }

    private static string PathOf(ZipArchiveEntry entry)
    {
        string path = entry.FullName.Replace('\\', '/').TrimStart('/');
        byte[] bytes = Encoding.Latin1.GetBytes(path);
        return path.Any(letter => letter > 0xFF) ? path
            : Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
            : bytes.Any(value => value is >= 0x80 and < 0xA0) ? TextDecoder.FindEncoding("437")!.GetString(bytes)
            : path;
    }
}
