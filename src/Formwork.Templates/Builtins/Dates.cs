using System.Globalization;
using System.Text.RegularExpressions;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>C's <c>strftime</c> in English, for a time without a zone.</summary>
internal static partial class Dates
{
    public static Text Format(DateTimeOffset time, Text pattern)
    {
        Meter.Spend(pattern.Length * 8L);
        return pattern.Derive(
            Directive()
                .Replace(pattern.Chars, match => Spell(time, match.Value[^1]) is not { } text ? match.Value
                    : match.Length == 3 && text is ['0' or ' ', _, ..] ? text[..^1].TrimStart('0', ' ') + text[^1]
                    : text)
        );
    }

    private static string? Spell(DateTimeOffset time, char letter)
    {
        string As(string format) => time.ToString(format, CultureInfo.InvariantCulture);
        static string Number(long number, int digits = 1) =>
            number.ToString($"D{digits}", CultureInfo.InvariantCulture);

        return letter switch
        {
            'Y' => As("yyyy"),
            'y' => As("yy"),
            'm' => As("MM"),
            'B' => As("MMMM"),
            'b' or 'h' => As("MMM"),
            'd' => As("dd"),
            'e' => Number(time.Day).PadLeft(2),
            'j' => Number(time.DayOfYear, 3),
            'A' => As("dddd"),
            'a' => As("ddd"),
            'w' => Number((int)time.DayOfWeek),
            'u' => Number((((int)time.DayOfWeek + 6) % 7) + 1),
            'V' => Number(ISOWeek.GetWeekOfYear(time.DateTime), 2),
            'H' => As("HH"),
            'I' => As("hh"),
            'p' => As("tt"),
            'M' => As("mm"),
            'S' => As("ss"),
            'f' => As("ffffff"),
            's' => Number(time.ToUnixTimeSeconds()),
            'F' => As("yyyy-MM-dd"),
            'D' or 'x' => As("MM/dd/yy"),
            'T' or 'X' => As("HH:mm:ss"),
            'R' => As("HH:mm"),
            'c' => $"{As("ddd MMM")} {Spell(time, 'e')} {As("HH:mm:ss yyyy")}",
            'z' or 'Z' => "",
            'n' => "\n",
            't' => "\t",
            '%' => "%",
            _ => null,
        };
    }

    /// <summary>A minus sign drops the padding.</summary>
    [GeneratedRegex("%-?.")]
    private static partial Regex Directive();
}
