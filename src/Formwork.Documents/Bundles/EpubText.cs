using System.Text.RegularExpressions;
using System.Xml.Linq;
using Formwork.Documents.Html;
using Formwork.Documents.Office;
using Formwork.Documents.Parsing;
using Formwork.Text;

namespace Formwork.Documents.Bundles;

/// <summary>Reads a book's chapters, which are XHTML, in the order of its spine.</summary>
internal static partial class EpubText
{
    public static Document Read(Source source)
    {
        using MemoryStream stream = source.Open();
        using var package = new Package(stream);
        string path = package.Load("META-INF/container.xml").Within("rootfile").FirstOrDefault().Get("full-path") ?? "";
        XElement book = package.Load(path) ?? throw new InvalidDataException("It has no list of chapters.");
        Dictionary<string, XElement> items = book.Child("manifest").Children("item").By("id");
        HashSet<string?> locked =
        [
            .. package.Load("META-INF/encryption.xml").Within("CipherReference").Select(part => part.Get("URI")),
        ];
        var chapters = new List<Document>();
        long length = 0;
        foreach (XElement item in book.Child("spine").Children("itemref"))
        {
            string chapter = Package.Resolve(path, items.GetValueOrDefault(item.Get("idref") ?? "").Get("href") ?? "");
            byte[] bytes = locked.Contains(chapter)
                ? throw new TextException(
                    $"{source.Name} is locked by its seller, and only their own program can read it."
                )
                : Package.ReadBytes(package.Find(chapter) ?? throw new InvalidDataException($"{chapter} is missing."));
            string text = TextDecoder.Decode(
                bytes,
                $"{source.Name}/{chapter}",
                HtmlEncoding.Declared(bytes, isHtml: true),
                source.Options.EncodingExample
            );

            // HTML takes <title/> or <a/> for a start alone, and a link to another chapter is no address.
            text = InnerLink().Replace(EmptyElement().Replace(text, "<$1$2></$1>"), "");
            text = SheetLink()
                .Replace(text, link =>
                    package.Find(Package.Resolve(chapter, link.Groups[1].Value)) is { } sheet
                        ? $"<style>{Package.ReadText(sheet)}</style>"
                        : ""
                );
            chapters.Add(HtmlText.Read(text, source.Inner(bytes, source.Name)));
            Limits.CheckLength(length += chapters[^1].Text.Length, source.Name);
        }

        return new Document(
            book.Child("metadata").Within("title").FirstOrDefault()?.Value,
            string.Join("\n\n", chapters.Select(one => one.Text).Where(text => text.Length > 0))
        )
        {
            Warnings =
            [
                .. chapters.SelectMany((one, index) => one.Warnings.Select(warning => $"Part {index + 1}: {warning}")),
            ],
        };
    }

    [GeneratedRegex(@"<(?!br\b)([a-zA-Z][\w:]*)((?:\s[^<>]*)?)/>")]
    private static partial Regex EmptyElement();

    [GeneratedRegex("""(?<=<a\s[^<>]{0,200})href\s*=\s*("[^":]*"|'[^':]*')""")]
    private static partial Regex InnerLink();

    [GeneratedRegex("""<link\s[^<>]*href\s*=\s*["']([^"'<>]*\.css)["'][^<>]*>""")]
    private static partial Regex SheetLink();
}
