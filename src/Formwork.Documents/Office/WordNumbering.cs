using System.Text.RegularExpressions;
using System.Xml.Linq;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>
/// Counts the paragraphs of a DOCX file's lists as Word does, since the file has none of their numbers.
/// </summary>
internal sealed partial class WordNumbering(XElement? numbering, WordStyles styles)
{
    private const int Levels = 9;

    private readonly Dictionary<string, XElement> _lists = numbering.Children("num").By("numId");
    private readonly Dictionary<string, XElement> _definitions = numbering.Children("abstractNum").By("abstractNumId");

    /// <summary>Lists that share a definition count on from each other, unless one starts again.</summary>
    private readonly Dictionary<XElement, int?[]> _counts = [];
    private readonly HashSet<(XElement List, int Level)> _begun = [];

    /// <summary>The number or the bullet of the next paragraph, with a space after it, or nothing.</summary>
    public string Next(XElement? paragraph)
    {
        string? style = paragraph.Setting("pStyle");
        XElement?[] layers = [.. styles.Layers(paragraph, style, "pPr").Select(layer => layer.Child("numPr"))];
        string? Nearest(string name) =>
            layers.Select(layer => layer.Setting(name)).FirstOrDefault(value => value is not null);
        if (Nearest("numId") is null or "0")
        {
            return "";
        }

        XElement? list = _lists.GetValueOrDefault(Nearest("numId")!);
        if (list is null || DefinitionOf(list) is not { } definition)
        {
            return "- ";
        }

        int? stated = int.TryParse(Nearest("ilvl"), out int given) ? given : null;
        int level = Math.Clamp(
            stated
                ?? definition
                    .Children("lvl")
                    .FirstOrDefault(own => style is not null && own.Setting("pStyle") == style)
                    .Number("ilvl")
                ?? 0,
            0,
            Levels - 1
        );
        XElement? Override(int depth) =>
            list.Children("lvlOverride").FirstOrDefault(own => own.Number("ilvl") == depth);
        XElement? Level(int depth) =>
            Override(depth).Child("lvl")
            ?? definition.Children("lvl").FirstOrDefault(own => own.Number("ilvl") == depth);
        int Start(int depth) =>
            Override(depth).Child("startOverride").Number() ?? Level(depth).Child("start").Number() ?? 1;

        _counts.TryAdd(definition, new int?[Levels]);
        int?[] counts = _counts[definition];
        bool startsAgain = _begun.Add((list, level)) && Override(level).Child("startOverride") is not null;
        counts[level] = startsAgain ? Start(level) : counts[level] + 1 ?? Start(level);
        for (int depth = 0; depth < Levels; depth++)
        {
            counts[depth] =
                depth < level ? counts[depth] ?? Start(depth)
                : depth > level && level < (Level(depth).Child("lvlRestart").Number() ?? Levels) ? null
                : counts[depth];
        }

        string pattern = Level(level).Setting("lvlText") ?? "";
        if (Level(level).Setting("numFmt") == "bullet")
        {
            // A box or a tick says something, and any other bullet does not.
            string sign = SymbolFont.Spell(
                pattern,
                SymbolFont.Named(Level(level).Child("rPr").Child("rFonts").Get("ascii"))
            );
            return sign is "☐" or "☑" or "☒" or "✓" or "✗" ? $"{sign} " : "- ";
        }

        string number = Placeholder()
            .Replace(pattern, place =>
            {
                int depth = place.Value[1] - '1';
                return Write(
                    counts[depth] ?? Start(depth),
                    Level(level).Switch("isLgl") == true ? null : Level(depth).Setting("numFmt")
                );
            });
        return number.Length == 0 ? "" : $"{number} ";
    }

    private static string Write(int number, string? format) =>
        format switch
        {
            "none" => "",
            "lowerLetter" => Numerals.Write(number, "a", repeatsLetters: true),
            "upperLetter" => Numerals.Write(number, "A", repeatsLetters: true),
            "lowerRoman" => Numerals.Write(number, "i"),
            "upperRoman" => Numerals.Write(number, "I"),
            "decimalZero" => Numerals.Write(number, "01"),
            _ => Numerals.Write(number, "1"),
        };

    private XElement? DefinitionOf(XElement list)
    {
        XElement? definition = _definitions.GetValueOrDefault(list.Setting("abstractNumId") ?? "");
        return definition.Setting("numStyleLink") is { } link
            ? _definitions.Values.FirstOrDefault(linked => linked.Setting("styleLink") == link) ?? definition
            : definition;
    }

    [GeneratedRegex("%[1-9]")]
    private static partial Regex Placeholder();
}
