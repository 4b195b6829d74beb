using System.Globalization;
using System.Text;

namespace Formwork.Documents.Writing;

/// <summary>The numbers of a list's items.</summary>
internal static class Numerals
{
    private static readonly (int Value, string Letters)[] Roman =
    [
        (1000, "M"),
        (900, "CM"),
        (500, "D"),
        (400, "CD"),
        (100, "C"),
        (90, "XC"),
        (50, "L"),
        (40, "XL"),
        (10, "X"),
        (9, "IX"),
        (5, "V"),
        (4, "IV"),
        (1, "I"),
    ];

    /// <param name="number">The item's number.</param>
    /// <param name="style">The first number in that style, as HTML names it: 1, a, A, i or I.</param>
    /// <param name="repeatsLetters">Whether z is followed by aa and bb as in Word, or by aa and ab.</param>
    public static string Write(int number, string? style, bool repeatsLetters = false) =>
        style switch
        {
            _ when number is < 1 or > 3999 => number.ToString(CultureInfo.InvariantCulture),
            "a" or "A" when repeatsLetters => new string(
                (char)(style[0] + ((number - 1) % 26)),
                ((number - 1) / 26) + 1
            ),
            "a" or "A" => (number > 26 ? Write((number - 1) / 26, style) : "") + (char)(style[0] + ((number - 1) % 26)),
            "I" => ToRoman(number),
            "i" => ToRoman(number).ToLowerInvariant(),
            _ => number.ToString(style == "01" ? "00" : "0", CultureInfo.InvariantCulture),
        };

    private static string ToRoman(int number)
    {
        var text = new StringBuilder();
        foreach ((int value, string letters) in Roman)
        {
            for (; number >= value; number -= value)
            {
                text.Append(letters);
            }
        }

        return text.ToString();
    }
}
