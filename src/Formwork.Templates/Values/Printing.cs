using System.Globalization;

namespace Formwork.Templates.Values;

/// <summary>Python's <c>str</c> and <c>repr</c>.</summary>
internal static class Printing
{
    public static Text ToText(this Value value) =>
        value switch
        {
            Text text => text,
            Undefined => Text.Empty,
            _ => Represent(value),
        };

    public static Text Represent(Value value) => Write(new TextBuilder(), value).ToText();

    /// <summary>Escapes for HTML what is not yet markup.</summary>
    public static Text Escape(Text text) =>
        text.IsMarkup
            ? text
            : text.Map(point =>
                    point switch
                    {
                        '&' => "&amp;",
                        '<' => "&lt;",
                        '>' => "&gt;",
                        '"' => "&#34;",
                        '\'' => "&#39;",
                        _ => null,
                    }
                )
                .AsMarkup();

    /// <summary>
    /// The shortest digits that give the number back, with an exponent only below 1e-4 and from 1e16.
    /// </summary>
    public static string Spell(double number)
    {
        if (!double.IsFinite(number))
        {
            return double.IsNaN(number) ? "nan"
                : number > 0 ? "inf"
                : "-inf";
        }

        string[] halves = Math.Abs(number).ToString("R", CultureInfo.InvariantCulture).Split('E');
        string[] parts = halves[0].Split('.');
        string all = string.Concat(parts);
        string digits = all.Trim('0');
        int point =
            parts[0].Length
            - (all.Length - all.TrimStart('0').Length)
            + (halves.Length > 1 ? int.Parse(halves[1], CultureInfo.InvariantCulture) : 0);
        return (double.IsNegative(number) ? "-" : "")
            + (
                digits.Length == 0 ? "0.0"
                : point is < -3 or > 16
                    ? string.Create(
                        CultureInfo.InvariantCulture,
                        $"{digits.Insert(1, ".").TrimEnd('.')}e{point - 1:+00;-00}"
                    )
                : point <= 0 ? $"0.{new string('0', -point)}{digits}"
                : point >= digits.Length ? $"{digits.PadRight(point, '0')}.0"
                : digits.Insert(point, ".")
            );
    }

    public static string EscapePoint(int point) =>
        point switch
        {
            < 0x100 => $"\\x{point:x2}",
            < 0x10000 => $"\\u{point:x4}",
            _ => $"\\U{point:x8}",
        };

    private static TextBuilder Write(TextBuilder output, Value value)
    {
        using Meter.Level level = Meter.Descend();
        return value switch
        {
            Text { IsMarkup: true } text => Quote(output.Append("Markup("), text).Append(")"),
            Text text => Quote(output, text),
            Flag flag => output.Append(flag.IsTrue ? "True" : "False"),
            Integer integer => WriteInteger(output, integer),
            Real real => output.Append(Spell(real.Number)),
            Sequence { Kind: SequenceKind.Range } range => output.Append(range.Label),
            Sequence { Kind: SequenceKind.View } view => WriteItems(output.Append($"{view.Label}(["), view)
                .Append("])"),
            Sequence { IsTuple: true } tuple => WriteItems(output.Append("("), tuple)
                .Append(tuple.Count() == 1 ? ",)" : ")"),
            Sequence list => WriteItems(output.Append("["), list).Append("]"),
            Map map => WriteMembers(output.Append("{"), map).Append("}"),
            Namespace space => Write(output.Append("<Namespace "), space.Members).Append(">"),
            Function function => output.Append($"<function {function.Name}>"),
            Undefined => output.Append("Undefined"),
            _ => output.Append(value == Value.None ? "None" : $"<{value.TypeName} object>"),
        };
    }

    private static TextBuilder WriteInteger(TextBuilder output, Integer integer)
    {
        Meter.Spend(integer.Number.GetBitLength() / 4);
        return output.Append(integer.Number.ToString(CultureInfo.InvariantCulture));
    }

    private static TextBuilder WriteItems(TextBuilder output, Sequence items)
    {
        foreach ((int index, Value item) in items.Iterate().Index())
        {
            Write(output.Append(index > 0 ? ", " : ""), item);
        }

        return output;
    }

    private static TextBuilder WriteMembers(TextBuilder output, Map map)
    {
        foreach ((int index, (Value key, Value value)) in map.Members().Index())
        {
            Write(Write(output.Append(index > 0 ? ", " : ""), key).Append(": "), value);
        }

        return output;
    }

    private static TextBuilder Quote(TextBuilder output, Text text)
    {
        string quote = text.Chars.Contains('\'') && !text.Chars.Contains('"') ? "\"" : "'";
        Text escaped = text.Map(point =>
            point switch
            {
                '\n' => @"\n",
                '\r' => @"\r",
                '\t' => @"\t",
                _ when point == '\\' || point == quote[0] => $"\\{(char)point}",
                _ => IsPrintable(point) ? null : EscapePoint(point),
            }
        );
        return output.Append(quote).Append(escaped).Append(quote);
    }

    private static bool IsPrintable(int point) =>
        point == ' '
        || CharUnicodeInfo.GetUnicodeCategory(point)
            is not (
                (>= UnicodeCategory.SpaceSeparator and <= UnicodeCategory.PrivateUse)
                or UnicodeCategory.OtherNotAssigned
            );
}
