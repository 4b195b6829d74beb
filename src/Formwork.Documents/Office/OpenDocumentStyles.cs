using System.Xml.Linq;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Office;

/// <summary>The styles of an OpenDocument file's text and lists.</summary>
/// <param name="groups">The elements that hold styles. A later one counts before an earlier.</param>
internal sealed class OpenDocumentStyles(IReadOnlyList<XElement> groups)
{
    /// <summary>Styles that are based on each other would never end.</summary>
    private const int MaxChain = 20;

    private readonly Dictionary<string, XElement> _styles = groups
        .Reverse()
        .SelectMany(group => group.Children("style"))
        .By("name");
    private readonly Dictionary<string, XElement> _lists = groups
        .Reverse()
        .SelectMany(group => group.Children("list-style"))
        .By("name");

    /// <summary>The lists so far, by their ids, and the last of each style by its name.</summary>
    private readonly Dictionary<string, OpenDocumentList> _begun = [];

    /// <summary>The numbers of the headings.</summary>
    public OpenDocumentList Outline { get; } =
        new(
            groups.Select(group => group.Child("outline-style")).FirstOrDefault(style => style is not null),
            bullet: ""
        );

    public string? Find(string? name, string group, string property)
    {
        for (
            int count = 0;
            count < MaxChain && name is not null && _styles.TryGetValue(name, out XElement? style);
            count++
        )
        {
            if (style.Child(group).Get(property) is { } value)
            {
                return value;
            }

            name = style.Get("parent-style-name");
        }

        return null;
    }

    /// <summary>How text in a style is set, within text that is set in some way.</summary>
    public (Look Look, SymbolFont? Font) Apply(string? name, Look look, SymbolFont? font)
    {
        string? Text(string property) => Find(name, "text-properties", property);
        look = Text("text-line-through-style") is { } line
            ? (line == "none" ? look & ~Look.Struck : look | Look.Struck)
            : look;
        look |= Text("display") == "none" ? Look.Hidden : Look.Plain;
        look = Text("text-position") switch
        {
            null => look,
            // Less than a tenth of the type's size only adjusts a line.
            ['0', ..] or [_, '%' or '.', ..] or ['-', < '8', '%' or '.', ..] => look & ~(Look.Raised | Look.Lowered),
            ['-', ..] or ['s', 'u', 'b', ..] => look | Look.Lowered,
            _ => look | Look.Raised,
        };
        return (look, Text("font-name") is { } family ? SymbolFont.Named(family) : font);
    }

    /// <summary>The count for a list, which may go on from an earlier one.</summary>
    public OpenDocumentList Begin(XElement list)
    {
        string style = list.Get("style-name") ?? "";
        string? earlier = list.Get("continue-list") ?? (list.Get("continue-numbering") == "true" ? style : null);
        return _begun[list.Get("id") ?? style] = _begun[style] =
            (earlier is null ? null : _begun.GetValueOrDefault(earlier))
            ?? new OpenDocumentList(_lists.GetValueOrDefault(style), bullet: "- ");
    }
}

/// <summary>Counts the items of a list, or the headings.</summary>
internal sealed class OpenDocumentList(XElement? style, string bullet)
{
    private const int Levels = 10;

    private readonly int?[] _counts = new int?[Levels + 1];

    /// <summary>The number or the bullet of the next item at a level from 1, with a space after it.</summary>
    public string Next(int level, int? stated)
    {
        XElement? Level(int depth) => style?.Elements().FirstOrDefault(own => own.Number("level") == depth);
        int Start(int depth) => Level(depth).Number("start-value") ?? 1;
        level = Math.Clamp(level, 1, Levels);
        _counts[level] = stated ?? _counts[level] + 1 ?? Start(level);
        _counts.AsSpan(level + 1).Clear();
        if (Level(level).Get("num-format") is null or "")
        {
            return Level(level).Get("num-format") is null ? bullet : "";
        }

        int shown = Math.Clamp(Level(level).Number("display-levels") ?? 1, 1, level);
        IEnumerable<string> numbers = Enumerable
            .Range(level - shown + 1, shown)
            .Select(depth => Numerals.Write(_counts[depth] ??= Start(depth), Level(depth).Get("num-format")));
        return $"{Level(level).Get("num-prefix")}{string.Join('.', numbers)}{Level(level).Get("num-suffix")} ";
    }
}
