using System.Text.RegularExpressions;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Python's <c>"{}".format(value)</c>.</summary>
internal static partial class BraceFormat
{
    public static Text Apply(Text pattern, Arguments given)
    {
        var output = new TextBuilder();
        (int offset, int next) = (0, 0);
        foreach (Match field in Field().Matches(pattern.Chars))
        {
            Meter.Spend(16 + field.Length);
            output.Append(pattern, offset, field.Index);
            offset = field.Index + field.Length;
            if (field.Value is "{{" or "}}")
            {
                output.Append(pattern, field.Index, field.Index + 1);
                continue;
            }

            string name = field.Length > 1 ? field.Groups["name"].Value : throw Malformed();
            Value value = given.Require(
                name.Length == 0 ? next++ : PercentFormat.Size(field.Groups["name"]) ?? int.MaxValue,
                name
            );
            foreach (Capture step in field.Groups["step"].Captures)
            {
                value = Members.Item(value, Numbers.ParseInteger(step.Value, 10) ?? (Value)step.Value);
            }

            value = field.Groups["conversion"].Value switch
            {
                "r" => Printing.Represent(value),
                "s" => value.ToText(),
                _ => value,
            };
            Group layout = field.Groups["layout"];
            Text text =
                layout.Length == 0
                    ? value.ToText()
                    : Format(value, pattern.Slice(layout.Index, layout.Index + layout.Length));
            output.Append(pattern.IsMarkup ? Printing.Escape(text) : text);
        }

        return output.Append(pattern, offset, pattern.Length).ToText().AsMarkup(pattern.IsMarkup);
    }

    private static Text Format(Value value, Text layout)
    {
        Match parts = Layout().Match(layout.Chars) is { Success: true } match ? match : throw Malformed();
        string Part(string name) => parts.Groups[name].Value;

        int? precision = PercentFormat.Size(parts.Groups["precision"]);
        int width = PercentFormat.Size(parts.Groups["width"]) ?? 0;
        Text fill = Part("fill").Length > 0 ? layout.Slice(0, 1) : Text.Trusted(Part("zero").Length > 0 ? "0" : " ");
        if (value is Text text)
        {
            return Cutting.Pad(
                text.Points(0, precision ?? text.Length),
                width,
                fill,
                Part("align") is [char side] ? side : '<'
            );
        }

        string digits = (Part("form"), value) switch
        {
            ([char form], _) => Numbers.Format(value, form, precision),
            (_, Real real) when precision is null => Printing.Spell(real.Number),
            _ => Numbers.Format(value, value is Real ? 'g' : 'd', precision),
        };
        digits = (digits[0] == '-' ? "" : Part("sign").Trim('-')) + Group(digits, Part("grouping"));
        char alignment =
            Part("align") is [char named] ? named
            : Part("zero").Length > 0 ? '='
            : '>';
        return alignment == '='
            ? Numbers.PadAfterSign(Text.Trusted(digits), width, fill)
            : Cutting.Pad(Text.Trusted(digits), width, fill, alignment);
    }

    /// <summary>Puts a separator between the thousands.</summary>
    private static string Group(string number, string separator)
    {
        int start = number[0] == '-' ? 1 : 0;
        for (int cut = start + number.Skip(start).TakeWhile(char.IsAsciiDigit).Count() - 3; cut > start; cut -= 3)
        {
            Meter.Copy(number.Length);
            number = number.Insert(cut, separator);
        }

        return number;
    }

    private static RenderingException Malformed() => new("The format has a malformed field.");

    [GeneratedRegex(
        @"\{\{|\}\}|\{(?<name>\w*)(?:\.(?<step>\w+)|\[(?<step>[^\]{]+)\])*"
            + @"(?:!(?<conversion>[rs]))?(?::(?<layout>[^{}]*))?\}|[{}]"
    )]
    private static partial Regex Field();

    [GeneratedRegex(
        @"^(?:(?<fill>.)?(?<align>[<>^=]))?(?<sign>[-+ ]?)(?<zero>0?)(?<width>[0-9]*)(?<grouping>[,_]?)"
            + @"(?:\.(?<precision>[0-9]+))?(?<form>[a-zA-Z%]?)\z"
    )]
    private static partial Regex Layout();
}
