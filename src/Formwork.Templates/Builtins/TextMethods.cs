using System.Text;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>The methods of Python's strings.</summary>
internal static class TextMethods
{
    public static Func<Arguments, Value>? Find(Text text, string name) =>
        name switch
        {
            "strip" or "lstrip" or "rstrip" => given =>
                Cutting.Strip(text, given.Optional(0, "chars"), left: name != "rstrip", right: name != "lstrip"),
            "split" or "rsplit" => given => new Sequence(
                Cutting.Split(
                    text,
                    given.Optional(0, "sep")?.RequireText(),
                    given.Find(1, "maxsplit")?.ToIndex() ?? -1,
                    fromEnd: name == "rsplit"
                )
            ),
            "splitlines" => given => new Sequence(Cutting.Lines(text, given.IsSet(0, "keepends"))),
            "partition" or "rpartition" => given => Partition(text, Part(given), fromEnd: name == "rpartition"),
            "startswith" or "endswith" => given => HasAffix(Window(text, given).Text, given, atEnd: name == "endswith"),
            "removeprefix" => given =>
                HasAffix(text, given, atEnd: false) ? text.Slice(Part(given).Length, text.Length) : text,
            "removesuffix" => given =>
                HasAffix(text, given, atEnd: true) ? text.Slice(0, text.Length - Part(given).Length) : text,
            "replace" => given =>
                Cutting
                    .Replace(
                        text,
                        Part(given),
                        Fit(text, given.Require(1, "new")),
                        given.Find(2, "count")?.ToIndex() ?? -1
                    )
                    .AsMarkup(text.IsMarkup),
            "find" or "rfind" => given => IndexOf(text, given, fromEnd: name == "rfind"),
            "index" or "rindex" => given =>
                IndexOf(text, given, fromEnd: name == "rindex") is >= 0 and int index
                    ? index
                    : throw new RenderingException("The substring is not in the text."),
            "count" => given => Count(Window(text, given).Text, Part(given)),
            "join" => given =>
                TextBuilder
                    .Join(text, given.Require(0, "iterable").Iterate().Select(item => Fit(text, item)))
                    .AsMarkup(text.IsMarkup),
            "format" => given => BraceFormat.Apply(text, given),
            "upper" => _ => Casing.Upper(text),
            "lower" => _ => Casing.Lower(text),
            "casefold" => _ => Casing.Lower(Casing.Upper(text)),
            "swapcase" => _ => Casing.Swap(text),
            "capitalize" => _ => Casing.Capitalize(text, _ => false),
            "title" => _ => Casing.Capitalize(text, point => !Casing.IsCased(point)),
            "ljust" => given => Pad(text, given, '<'),
            "rjust" => given => Pad(text, given, '>'),
            "center" => given => Pad(text, given, '='),
            "zfill" => given => Numbers.PadAfterSign(text, given.Require(0, "width").ToIndex(), Text.Trusted("0")),
            "isupper" or "islower" => _ => Casing.IsAll(text, upper: name == "isupper"),
            "isalpha" => _ => Consists(text, Rune.IsLetter),
            "isdigit" or "isdecimal" => _ => Consists(text, Rune.IsDigit),
            "isnumeric" => _ => Consists(text, Rune.IsNumber),
            "isalnum" => _ => Consists(text, rune => Rune.IsLetter(rune) || Rune.IsNumber(rune)),
            "isspace" => _ => Consists(text, rune => rune.IsBmp && Text.IsSpace((char)rune.Value)),
            "isascii" => _ => text.Length == 0 || Consists(text, rune => rune.IsAscii),
            _ => null,
        };

    private static Text Part(Arguments given) => given.Require(0, "substring").RequireText();

    /// <summary>What goes into markup is escaped.</summary>
    private static Text Fit(Text host, Value guest) =>
        host.IsMarkup ? Printing.Escape(guest.ToText()) : guest.RequireText();

    private static Text Pad(Text text, Arguments given, char alignment) =>
        Cutting
            .Pad(text, given.Require(0, "width").ToIndex(), (given.Find(1, "fillchar") ?? " ").RequireText(), alignment)
            .AsMarkup(text.IsMarkup);

    /// <summary>
    /// The part of a text between the arguments <c>start</c> and <c>end</c>, and the index of its start.
    /// </summary>
    private static (Text Text, int Start) Window(Text text, Arguments given) =>
        given.Positional.Count < 2
            ? (text, 0)
            : (
                (Text)Members.Slice(text, given.Find(1, "start"), given.Find(2, "end"), stride: null),
                Members.Slice(text, start: null, given.Optional(1, "start") ?? 0, stride: null).Count()
            );

    private static bool HasAffix(Text text, Arguments given, bool atEnd)
    {
        Value affixes = given.Require(0, "affix");
        return (affixes is Sequence { IsTuple: true } ? affixes.Iterate() : [affixes]).Any(value =>
        {
            string affix = value.RequireText().Chars;
            Meter.Compare(affix.Length);
            return atEnd
                ? text.Chars.EndsWith(affix, StringComparison.Ordinal)
                : text.Chars.StartsWith(affix, StringComparison.Ordinal);
        });
    }

    private static int IndexOf(Text text, Arguments given, bool fromEnd)
    {
        (Text window, int start) = Window(text, given);
        int offset = fromEnd ? window.LastIndexOf(Part(given), window.Length) : window.IndexOf(Part(given), 0);
        return offset < 0 ? -1 : start + window.Slice(0, offset).Count();
    }

    private static int Count(Text text, Text part) =>
        part.Length == 0 ? text.Count() + 1 : Cutting.Split(text, part, cuts: -1).Count - 1;

    private static Sequence Partition(Text text, Text separator, bool fromEnd) =>
        new(
            Cutting.Split(text, separator, cuts: 1, fromEnd) is [Text before, Text after]
                    // The separator that is given back is the text's own, with its origin.
                    ? [before, text.Slice(before.Length, text.Length - after.Length), after]
                : fromEnd ? [Text.Empty, Text.Empty, text]
                : [text, Text.Empty, Text.Empty],
            SequenceKind.Tuple
        );

    private static bool Consists(Text text, Func<Rune, bool> fits)
    {
        Meter.Spend(text.Length / 2);
        return text.Length > 0 && text.Chars.EnumerateRunes().All(fits);
    }
}
