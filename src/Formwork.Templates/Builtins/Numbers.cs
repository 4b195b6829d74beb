using System.Globalization;
using System.Numerics;
using Formwork.Templates.Values;

namespace Formwork.Templates.Builtins;

/// <summary>Reads, rounds and formats numbers as Python does.</summary>
internal static class Numbers
{
    private const string Digits = "0123456789abcdefghijklmnopqrstuvwxyz";

    /// <summary>Past this many places, a double has only zeros.</summary>
    private const int MaxPlaces = 1100;

    /// <summary>Null for a text that is no integer. A radix of 0 goes by a prefix such as <c>0x</c>.</summary>
    public static Integer? ParseInteger(string text, int radix)
    {
        Meter.Spend(text.Length * 8L);
        text = text.Trim().Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
        string digits = text is ['-' or '+', ..] ? text[1..] : text;
        int named = digits switch
        {
            ['0', 'x', ..] => 16,
            ['0', 'o', ..] => 8,
            ['0', 'b', ..] => 2,
            _ => 10,
        };
        radix = radix == 0 ? named : radix;
        digits = named == radix && named != 10 ? digits[2..] : digits;
        return
            digits.Length is > 0 and <= Limits.IntegerDigits && digits.All(digit => (uint)Digits.IndexOf(digit) < radix)
            ? new Integer(
                digits.Aggregate(BigInteger.Zero, (sum, digit) => (sum * radix) + Digits.IndexOf(digit))
                    * (text[0] == '-' ? -1 : 1)
            )
            : null;
    }

    /// <summary>Jinja's <c>float</c>. Null where it takes its default.</summary>
    public static Real? FindReal(Value value)
    {
        switch (value)
        {
            case Integer or Real or Undefined:
                return new Real(Arithmetic.ToReal(value));
            case Text text:
                Meter.Spend(text.Length);
                string digits = text.Chars.Replace("inf", "Infinity", StringComparison.Ordinal);
                return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    ? new Real(number)
                    : null;
            default:
                return null;
        }
    }

    /// <summary>Jinja's <c>int</c>. Null where it takes its default.</summary>
    public static Integer? FindInteger(Value value, int radix) =>
        value is Integer integer
            ? new Integer(integer.Number)
            : (value is Text text ? ParseInteger(text.Chars, radix) : null)
                ?? (
                    FindReal(value) is { } real && double.IsFinite(real.Number)
                        ? new Integer(Arithmetic.ToWhole(real))
                        : null
                );

    public static Value Round(Value value, int places, string method)
    {
        double number = Arithmetic.ToReal(value);
        places = Math.Clamp(places, -308, 308);
        double scale = Math.Pow(10, places);
        double rounded = method switch
        {
            "ceil" => (Math.Ceiling(number * scale) / scale) + 0.0,
            "floor" => (Math.Floor(number * scale) / scale) + 0.0,
            not "common" => throw new RenderingException("The method of rounding must be common, ceil or floor."),
            _ when !double.IsFinite(number) => number,
            _ when places < 0 => Math.Round(number / Math.Pow(10, -places)) * Math.Pow(10, -places),
            _ => Math.CopySign(double.Parse(Fixed(Math.Abs(number), places), CultureInfo.InvariantCulture), number),
        };
        return value is Integer whole && method == "common"
            ? new Integer(places >= 0 ? whole.Number : Arithmetic.ToWhole(new Real(rounded)))
            : new Real(rounded);
    }

    /// <summary>
    /// A number in one of the forms that <c>%</c> and <c>format</c> share, such as <c>d</c> or <c>f</c>.
    /// </summary>
    public static string Format(Value value, char form, int? precision)
    {
        if (form is 'd' or 'i' or 'u' or 'x' or 'X' or 'o' or 'b')
        {
            BigInteger whole = Arithmetic.ToWhole(value);
            int radix = form switch
            {
                'x' or 'X' => 16,
                'o' => 8,
                'b' => 2,
                _ => 10,
            };
            string digits = Spell(BigInteger.Abs(whole), radix).PadLeft(Math.Min(precision ?? 0, MaxPlaces), '0');
            return (whole.Sign < 0 ? "-" : "") + (form == 'X' ? digits.ToUpperInvariant() : digits);
        }

        double number = Arithmetic.ToReal(value) * (form == '%' ? 100 : 1);
        double size = Math.Abs(number);
        int places = Math.Clamp(precision ?? 6, 0, MaxPlaces);
        string text = char.ToLowerInvariant(form) switch
        {
            _ when !double.IsFinite(size) => Printing.Spell(size),
            'f' => Fixed(size, places),
            '%' => Fixed(size, places) + "%",
            'e' => Scientific(size, places),
            'g' => General(size, Math.Max(1, places)),
            _ => throw new RenderingException($"'{form}' is no way to format a number."),
        };
        return (double.IsNegative(number) ? "-" : "") + (char.IsUpper(form) ? text.ToUpperInvariant() : text);
    }

    public static Text PadAfterSign(Text number, int width, Text fill)
    {
        int sign = number.Chars is ['-' or '+', ..] ? 1 : 0;
        return new TextBuilder()
            .Append(number, 0, sign)
            .Repeat(fill, width - number.Count())
            .Append(number, sign, number.Length)
            .ToText();
    }

    private static string Spell(BigInteger number, int radix)
    {
        var digits = new Stack<char>();
        do
        {
            Meter.Spend(1 + (number.GetBitLength() / 256));
            (number, BigInteger digit) = BigInteger.DivRem(number, radix);
            digits.Push(Digits[(int)digit]);
        } while (!number.IsZero);

        return new string([.. digits]);
    }

    /// <summary>Rounds the exact value, and a tie to the even digit.</summary>
    private static string Fixed(double size, int places)
    {
        int exponent = size == 0 ? 0 : Math.ILogB(size) - 52;
        BigInteger scaled =
            (new BigInteger(Math.ScaleB(size, -exponent)) * BigInteger.Pow(10, places)) << Math.Max(0, exponent);
        BigInteger unit = BigInteger.One << Math.Max(0, -exponent);
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(scaled, unit);
        whole += rest * 2 > unit || (rest * 2 == unit && !whole.IsEven) ? 1 : 0;
        string digits = Spell(whole, 10).PadLeft(places + 1, '0');
        return places == 0 ? digits : digits.Insert(digits.Length - places, ".");
    }

    private static string Scientific(double size, int places)
    {
        Meter.Spend(places);
        string[] halves = size.ToString($"e{places}", CultureInfo.InvariantCulture).Split('e');
        int exponent = int.Parse(halves[1], CultureInfo.InvariantCulture);
        return string.Create(CultureInfo.InvariantCulture, $"{halves[0]}e{exponent:+00;-00}");
    }

    private static string General(double size, int digits)
    {
        static string Trim(string text) => text.Contains('.') ? text.TrimEnd('0').TrimEnd('.') : text;

        string[] halves = Scientific(size, digits - 1).Split('e');
        int exponent = int.Parse(halves[1], CultureInfo.InvariantCulture);
        return exponent >= -4 && exponent < digits
            ? Trim(Fixed(size, digits - 1 - exponent))
            : $"{Trim(halves[0])}e{halves[1]}";
    }
}
