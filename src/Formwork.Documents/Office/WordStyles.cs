using System.Text.RegularExpressions;
using System.Xml.Linq;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>The styles of a DOCX file, each of which is based on another.</summary>
internal sealed partial class WordStyles(XElement? styles)
{
    /// <summary>Styles that are based on each other would never end.</summary>
    private const int MaxChain = 20;

    private readonly Dictionary<string, XElement> _byId = styles.Children("style").By("styleId");

    /// <summary>Some settings, and then those of a style and of the styles that it is based on.</summary>
    public IEnumerable<XElement> Layers(XElement? own, string? id, string kind) =>
        Chain(id).Select(style => style.Child(kind)).Prepend(own).OfType<XElement>();

    public int? HeadingLevel(XElement? paragraph)
    {
        string? id = paragraph.Setting("pStyle");
        Match named = HeadingName().Match(Chain(id).FirstOrDefault().Setting("name") ?? id ?? "");
        return named.Success ? named.Groups[1].Value[0] - '0'
            : Layers(null, id, "pPr")
                .Select(layer => layer.Child("outlineLvl").Number())
                .FirstOrDefault(level => level is not null)
                is < 6
                    and int outline
                ? outline + 1
            : null;
    }

    public (Look Look, SymbolFont? Font) OfRun(XElement? run, string? paragraphStyle)
    {
        if (run is null && paragraphStyle is null)
        {
            return (Look.Plain, null);
        }

        XElement[] layers = [.. Layers(run, run.Setting("rStyle"), "rPr"), .. Layers(null, paragraphStyle, "rPr")];
        XElement? Nearest(string name) => Array.Find(layers, layer => layer.Child(name) is not null);
        bool IsOn(string name) => Nearest(name).Switch(name) == true;

        // Text is also raised by hand, by some half points.
        string? shift = Nearest("vertAlign").Setting("vertAlign");
        bool isLifted = run.Child("position").Number() >= 6 && run.Child("sz") is not null;
        Look look =
            (IsOn("vanish") ? Look.Hidden : Look.Plain)
            | (IsOn("strike") || IsOn("dstrike") ? Look.Struck : Look.Plain)
            | (
                shift == "superscript" || isLifted ? Look.Raised
                : shift == "subscript" ? Look.Lowered
                : Look.Plain
            );
        return (look, SymbolFont.Named(Nearest("rFonts").Child("rFonts").Get("ascii")));
    }

    private IEnumerable<XElement> Chain(string? id)
    {
        for (int count = 0; count < MaxChain && id is not null && _byId.TryGetValue(id, out XElement? style); count++)
        {
            yield return style;
            id = style.Setting("basedOn");
        }
    }

    [GeneratedRegex("^heading ?([1-6])$", RegexOptions.IgnoreCase)]
    private static partial Regex HeadingName();
}
