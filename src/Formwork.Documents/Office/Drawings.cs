using System.IO.Compression;
using System.Xml.Linq;
using Formwork.Documents.Parsing;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Office;

/// <summary>The pictures, charts and diagrams of an Office file.</summary>
internal sealed class Drawings(Package package, Composer composer)
{
    private readonly List<string?> _pictures = [];

    /// <summary>Writes or notes an element if it is one of them.</summary>
    public bool TryWrite(XElement element, Dictionary<string, Relation> relations)
    {
        switch (element.Name.LocalName)
        {
            case "blip" or "imagedata":
                AddPicture((element.Follow(relations, "embed") ?? element.Follow(relations))?.Target);
                return true;
            case "OLEObject" or "oleObj" or "videoFile" or "audioFile":
                composer.Omissions.Add("embedded object");
                return true;
            case "chart":
                composer.Omissions.Add("chart");
                return true;
            case "relIds":
                // A diagram's words are in a part of their own.
                foreach (XElement paragraph in package.Load(element.Follow(relations, "dm")?.Target).Within("p"))
                {
                    composer.Line();
                    composer.Write(paragraph.Value);
                }

                composer.Line();
                return true;
            default:
                return false;
        }
    }

    public void AddPicture(string? path) => _pictures.Add(path);

    /// <summary>
    /// What has been written. A file with no text at all is likely a scan, and OCR reads its pictures.
    /// </summary>
    /// <exception cref="TextException">It has only pictures, and none can be read.</exception>
    public Document Finish(Source source)
    {
        var warnings = new List<string>();
        string? fault = null;
        int unread = _pictures.Count;
        foreach (
            ZipArchiveEntry picture in composer.Mark > 0 ? [] : _pictures.Select(package.Find).OfType<ZipArchiveEntry>()
        )
        {
            try
            {
                Document read = Parser.Read(source.Inner(Package.ReadBytes(picture), picture.Name));
                composer.Write(read.Text);
                composer.Paragraph();
                warnings.AddRange(read.Warnings);
                unread--;
            }
            catch (TextException error)
            {
                fault = error.Message;
            }
        }

        composer.Omissions.Add("picture", unread);
        Document document =
            composer.Mark > 0 || unread == 0
                ? composer.ToDocument()
                : throw new TextException($"{source.Name} has only pictures, and no text. {fault}".TrimEnd());
        return document with { Warnings = [.. warnings.Distinct(), .. document.Warnings] };
    }
}
