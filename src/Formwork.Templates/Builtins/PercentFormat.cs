using System.Text.RegularExpressions;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Python's <c>"%s" % value</c>, which is also Jinja's <c>format</c> filter.</summary>
internal static partial class PercentFormat
{
    public static Text Apply(Text pattern, Value values)
    {
        var waiting = new Queue<Value>(values is Sequence { IsTuple: true } ? values.Iterate() : [values]);
        var output = new TextBuilder();
        int offset = 0;
        foreach (Match field in Field().Matches(pattern.Chars))
        {
            Meter.Spend(16 + field.Length);
            output.Append(pattern, offset, field.Index);
            offset = field.Index + field.Length;
            if (field.Value == "%%")
            {
                output.Append(pattern, field.Index, field.Index + 1);
                continue;
            }

            Value? value =
                field.Groups["key"] is { Success: true } key ? (values as Map)?.Find(key.Value)
                : waiting.Count > 0 ? waiting.Dequeue()
                : null;
            Text text = Format(value ?? throw new RenderingException("The format has a field without a value."), field);
            output.Append(pattern.IsMarkup ? Printing.Escape(text) : text);
        }

        return waiting.Count > 0 && values is not (Map or Undefined or Sequence { IsTuple: false })
            ? throw new RenderingException("The format has fewer fields than values.")
            : output.Append(pattern, offset, pattern.Length).ToText().AsMarkup(pattern.IsMarkup);
    }

    /// <summary>The number that a part of a field holds.</summary>
    public static int? Size(Group digits) => Numbers.ParseInteger(digits.Value, 10)?.ToIndex();

    private static Text Format(Value value, Match field)
    {
        string flags = field.Groups["flags"].Value;
        int width = Size(field.Groups["width"]) ?? 0;
        int? precision = Size(field.Groups["precision"]);
        char form = field.Groups["form"].Value is [char letter]
            ? letter
            : throw new RenderingException("The format ends in a %.");
        Text text;
        if (form is 's' or 'r')
        {
            text = form == 's' ? value.ToText() : Printing.Represent(value);
            text = precision is int length ? text.Points(0, length) : text;
        }
        else
        {
            string digits = Numbers.Format(value, form, precision);
            string sign =
                digits[0] == '-' ? ""
                : flags.Contains('+') ? "+"
                : flags.Contains(' ') ? " "
                : "";
            text = Text.Trusted(sign + digits);
            text =
                flags.Contains('0') && !flags.Contains('-')
                    ? Numbers.PadAfterSign(text, width, Text.Trusted("0"))
                    : text;
        }

        return Cutting.Pad(text, width, Text.Trusted(" "), flags.Contains('-') ? '<' : '>').AsMarkup(text.IsMarkup);
    }

    [GeneratedRegex(@"%(?:\((?<key>[^)%]*)\))?(?<flags>[-+ 0]*)(?<width>[0-9]*)(?:\.(?<precision>[0-9]*))?(?<form>.?)")]
    private static partial Regex Field();
}
