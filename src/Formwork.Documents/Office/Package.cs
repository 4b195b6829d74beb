using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Formwork.Documents.Office;

/// <summary>A reference from one part of a package to another, or to an address.</summary>
/// <param name="Kind">The last word of its type, such as <c>hyperlink</c>.</param>
/// <param name="Target">A part's path, or the address as it is written.</param>
internal sealed record Relation(string Kind, string Target);

/// <summary>
/// The ZIP archive that Office, OpenDocument and EPUB files are. Paths match in any case, and either slash.
/// </summary>
internal sealed class Package : IDisposable
{
    private const int MaxDepth = 256;

    private readonly ZipArchive _archive;
    private readonly Dictionary<string, ZipArchiveEntry> _parts = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="stream">It is left open.</param>
    public Package(Stream stream)
    {
        _archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        foreach (ZipArchiveEntry entry in _archive.Entries)
        {
            _parts[entry.FullName.Replace('\\', '/').TrimStart('/')] = entry;
        }
    }

    public IEnumerable<string> Paths => _parts.Keys;

    public IEnumerable<ZipArchiveEntry> Entries => _parts.Values;

    public static string ReadText(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    public static byte[] ReadBytes(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>
    /// The element that a reader is at or before, which is left at its end. One that is nested deeper than any program
    /// writes is refused, since it would take time in the square of its depth, and overflow the stack of whoever walks
    /// it.
    /// </summary>
    public static XElement Load(XmlReader xml)
    {
        var open = new Stack<XElement>();
        for (xml.MoveToContent(); !xml.EOF; xml.Read())
        {
            bool ends = xml.NodeType == XmlNodeType.EndElement || xml.IsEmptyElement;
            if (xml.NodeType == XmlNodeType.Element)
            {
                open.Push(
                    open.Count < MaxDepth
                        ? new XElement(XName.Get(xml.LocalName, xml.NamespaceURI))
                        : throw new InvalidDataException($"It is nested over {MaxDepth} deep.")
                );
                while (xml.MoveToNextAttribute())
                {
                    open.Peek()
                        .Add(
                            xml.Prefix == "xmlns" || xml.Name == "xmlns"
                                ? null
                                : new XAttribute(XName.Get(xml.LocalName, xml.NamespaceURI), xml.Value)
                        );
                }

                xml.MoveToElement();
            }
            else if (
                xml.NodeType
                is XmlNodeType.Text
                    or XmlNodeType.CDATA
                    or XmlNodeType.Whitespace
                    or XmlNodeType.SignificantWhitespace
            )
            {
                open.Peek().Add(new XText(xml.Value));
            }

            if (ends && open.Pop() is var whole)
            {
                if (open.Count == 0)
                {
                    return whole;
                }

                open.Peek().Add(whole);
            }
        }

        throw new InvalidDataException("It ends within an element.");
    }

    /// <summary>The path that a part means by a relative one.</summary>
    public static string Resolve(string from, string relative)
    {
        List<string> steps = relative.StartsWith('/') ? [] : [.. from.Split('/').SkipLast(1)];
        foreach (
            string step in relative.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries).Where(step => step != ".")
        )
        {
            steps = step == ".." ? [.. steps.SkipLast(1)] : [.. steps, step];
        }

        return string.Join('/', steps);
    }

    public ZipArchiveEntry? Find(string? path) =>
        path is null ? null : _parts.GetValueOrDefault(path) ?? _parts.GetValueOrDefault(Uri.UnescapeDataString(path));

    /// <summary>Streams a part, without its DTD. Null if there is none.</summary>
    public XmlReader? Read(string? path) =>
        Find(path) is { } part
            ? XmlReader.Create(
                part.Open(),
                new XmlReaderSettings
                {
                    CloseInput = true,
                    CheckCharacters = false,
                    DtdProcessing = DtdProcessing.Ignore,
                    MaxCharactersInDocument = Limits.MaxUnpackedBytes,
                }
            )
            : null;

    /// <summary>A whole part. Null if there is none.</summary>
    public XElement? Load(string? path)
    {
        using XmlReader? xml = Find(path) is { Length: > 0 } ? Read(path) : null;
        return xml is null ? null : Load(xml);
    }

    /// <summary>A part's references by their ids. Those of the package itself belong to the empty path.</summary>
    public Dictionary<string, Relation> RelationsOf(string path)
    {
        var relations = new Dictionary<string, Relation>();
        foreach (XElement relation in Load(Resolve(path, $"_rels/{path.Split('/')[^1]}.rels")).Children("Relationship"))
        {
            string target = relation.Get("Target") ?? "";
            string kind = relation.Get("Type")?.Split('/')[^1] ?? "";
            bool isOutside = relation.Get("TargetMode") == "External" || kind == "hyperlink";
            relations[relation.Get("Id") ?? ""] = new Relation(kind, isOutside ? target : Resolve(path, target));
        }

        return relations;
    }

    /// <summary>The part that an Office file starts from, or the usual one where it names none.</summary>
    public string MainPart(string usual) =>
        RelationsOf("")
            .Values.FirstOrDefault(relation => relation.Kind == "officeDocument" && Find(relation.Target) is not null)
            ?.Target
        ?? usual;

    public void Dispose() => _archive.Dispose();
}
