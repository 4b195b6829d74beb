using System.Net;
using System.Text.RegularExpressions;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>The filters that give a text.</summary>
internal static partial class TextFilters
{
    private static readonly Text Space = Text.Trusted(" ");
    private static readonly Text LineBreak = Text.Trusted("\n");

    public static Dictionary<string, Filter> All { get; } =
        new()
        {
            ["string"] = (input, _) => input.ToText(),
            ["pprint"] = (input, _) => Printing.Represent(WithSortedKeys(input)),
            ["safe"] = (input, _) => input.ToText().AsMarkup(),
            ["escape"] = (input, _) => Printing.Escape(input.ToText()),
            ["e"] = (input, _) => Printing.Escape(input.ToText()),
            ["forceescape"] = (input, _) => Printing.Escape(input.ToText().AsMarkup(false)),
            ["upper"] = (input, _) => Casing.Upper(input.ToText()),
            ["lower"] = (input, _) => Casing.Lower(input.ToText()),
            ["capitalize"] = (input, _) => Casing.Capitalize(input.ToText(), _ => false),
            ["title"] = (input, _) => Casing.Capitalize(input.ToText().AsMarkup(false), StartsWord),
            ["trim"] = (input, given) => Cutting.Strip(input.ToText(), given.Optional(0, "chars")),
            ["center"] = (input, given) =>
                Cutting.Pad(input.ToText(), given.Find(0, "width")?.ToIndex() ?? 80, Space, '='),
            ["replace"] = (input, given) =>
                Cutting.Replace(
                    input.ToText(),
                    given.Require(0, "old").ToText(),
                    given.Require(1, "new").ToText(),
                    given.Optional(2, "count")?.ToIndex() ?? -1
                ),
            ["format"] = (input, given) =>
                PercentFormat.Apply(
                    input.ToText(),
                    given.Named.Count > 0
                        ? new Map(given.NamedMembers())
                        : new Sequence(given.Positional, SequenceKind.Tuple)
                ),
            ["indent"] = Indent,
            ["truncate"] = Truncate,
            ["wordwrap"] = Wrap,
            ["wordcount"] = (input, _) => Word().Count(Scanned(input)),
            ["striptags"] = (input, _) => StripTags(input.ToText()),
            ["urlencode"] = (input, _) => EncodeForUrl(input),
        };

    /// <summary>A text as it is, or so many spaces.</summary>
    public static Text Indentation(Value width) =>
        width as Text ?? new TextBuilder().Repeat(Space, width.ToIndex()).ToText();

    private static bool StartsWord(int before) =>
        before is '-' or '(' or '{' or '[' or '<' || (before <= char.MaxValue && Text.IsSpace((char)before));

    private static string Scanned(Value input)
    {
        string chars = input.ToText().Chars;
        Meter.Spend(chars.Length);
        return chars;
    }

    private static Value WithSortedKeys(Value value)
    {
        using Meter.Level level = Meter.Descend();
        return value switch
        {
            Map map => new Map(
                Comparison
                    .Sort(map.Iterate(), key => key, isReversed: false)
                    .Select(key => (key, WithSortedKeys(Members.Item(map, key))))
            ),
            Sequence { Kind: SequenceKind.List or SequenceKind.Tuple } items => new Sequence(
                items.Iterate().Select(WithSortedKeys),
                items.Kind
            ),
            _ => value,
        };
    }

    private static Text Indent(Value input, Arguments given)
    {
        Text indentation = Indentation(given.Find(0, "width") ?? 4);
        Text text = input.RequireText();
        IEnumerable<Text> lines = Cutting
            .Lines(new TextBuilder().Append(text).Append(LineBreak).ToText())
            .Select(
                (line, index) =>
                    (index == 0 ? given.IsSet(1, "first") : line.IsTrue || given.IsSet(2, "blank"))
                        ? new TextBuilder().Append(indentation).Append(line).ToText()
                        : line
            );
        return TextBuilder.Join(LineBreak, lines).AsMarkup(text.IsMarkup);
    }

    private static Value Truncate(Value input, Arguments given)
    {
        int length = given.Find(0, "length")?.ToIndex() ?? 255;
        Text ending = (given.Find(2, "end") ?? "...").RequireText();
        if (input.Count() <= length + (given.Optional(3, "leeway")?.ToIndex() ?? 5))
        {
            return input;
        }

        Text kept = input.RequireText().Points(0, Math.Max(0, length - ending.Count()));
        kept = given.IsSet(1, "killwords") ? kept : Cutting.Split(kept, Space, cuts: 1, fromEnd: true)[0];
        return Arithmetic.Apply("+", kept, ending);
    }

    /// <summary>
    /// Breaks lines at spaces. Python would also break after a hyphen, and within a word that is too long.
    /// </summary>
    private static Text Wrap(Value input, Arguments given)
    {
        int width = given.Find(0, "width")?.ToIndex() ?? 79;
        Text lineBreak = given.Optional(2, "wrapstring")?.RequireText() ?? LineBreak;
        return TextBuilder.Join(
            lineBreak,
            Cutting
                .Lines(input.RequireText())
                .Select(paragraph =>
                {
                    var output = new TextBuilder();
                    int column = 0;
                    foreach (Text word in Cutting.Split(paragraph, separator: null, cuts: -1))
                    {
                        bool fits = column + 1 + word.Count() <= width;
                        output
                            .Append(
                                column == 0 ? Text.Empty
                                : fits ? Space
                                : lineBreak
                            )
                            .Append(word);
                        column = (column > 0 && fits ? column + 1 : 0) + word.Count();
                    }

                    return output.ToText();
                })
        );
    }

    private static Text StripTags(Text text)
    {
        Text bare = text.Derive(Tag().Replace(Scanned(text), ""));
        return text.Derive(
            WebUtility.HtmlDecode(TextBuilder.Join(Space, Cutting.Split(bare, separator: null, cuts: -1)).Chars)
        );
    }

    private static Text EncodeForUrl(Value input)
    {
        static Text Encode(Value value, string escape, string replacement) =>
            value
                .ToText()
                .Derive(Uri.EscapeDataString(Scanned(value)).Replace(escape, replacement, StringComparison.Ordinal));

        if (input is not (Map or Sequence or Generator))
        {
            return Encode(input, "%2F", "/");
        }

        return TextBuilder.Join(
            Text.Trusted("&"),
            (input is Map map ? map.Pairs() : input.Iterate()).Select(pair =>
                TextBuilder.Join(Text.Trusted("="), pair.Iterate().Select(half => Encode(half, "%20", "+")))
            )
        );
    }

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    [GeneratedRegex("<[^<>]*>")]
    private static partial Regex Tag();
}
