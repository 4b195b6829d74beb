using System.Globalization;
using System.Numerics;

namespace Formwork.Constraints.Numbers;

/// <summary>
/// A decimal of any precision: <see cref="Mantissa"/> × 10^<see cref="Exponent"/>, with no trailing zero in the
/// mantissa.
/// </summary>
internal readonly record struct ExactNumber : IComparable<ExactNumber>
{
    public ExactNumber(BigInteger mantissa, int exponent = 0)
    {
        while (!mantissa.IsZero && mantissa.IsEven && (mantissa % 10).IsZero)
        {
            mantissa /= 10;
            exponent++;
        }

        Mantissa = mantissa;
        Exponent = mantissa.IsZero ? 0 : exponent;
    }

    public static ExactNumber Zero => default;

    public static ExactNumber One => new(1);

    public BigInteger Mantissa { get; }

    public int Exponent { get; }

    public int Sign => Mantissa.Sign;

    public bool IsInteger => Exponent >= 0;

    /// <summary>The significant digits, or one more.</summary>
    public int DigitCount => (int)(Mantissa.GetBitLength() * 0.30103) + 1;

    public static ExactNumber operator -(ExactNumber number) => new(-number.Mantissa, number.Exponent);

    public static ExactNumber operator +(ExactNumber left, ExactNumber right)
    {
        var (first, second, exponent) = Align(left, right);
        return new(first + second, exponent);
    }

    public static ExactNumber operator *(ExactNumber number, BigInteger factor) =>
        new(number.Mantissa * factor, number.Exponent);

    public static bool operator <(ExactNumber left, ExactNumber right) => left.CompareTo(right) < 0;

    public static bool operator >(ExactNumber left, ExactNumber right) => left.CompareTo(right) > 0;

    public static ExactNumber PowerOfTen(int exponent) => new(1, exponent);

    /// <summary>
    /// Reads a number in JSON's notation. Null if it is none, or is beyond <see cref="Limits.NumberDigits"/>.
    /// </summary>
    public static ExactNumber? Parse(string text)
    {
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long small))
        {
            return new(small);
        }

        int exponent = 0;
        int mark = text.AsSpan().IndexOfAny('e', 'E');
        if (
            text.Length > Limits.NumberDigits
            || (
                mark >= 0
                && !int.TryParse(
                    text.AsSpan(mark + 1),
                    NumberStyles.AllowLeadingSign,
                    CultureInfo.InvariantCulture,
                    out exponent
                )
            )
        )
        {
            return null;
        }

        string digits = mark < 0 ? text : text[..mark];
        int point = digits.IndexOf('.', StringComparison.Ordinal);
        return
            exponent is >= -Limits.NumberDigits and <= Limits.NumberDigits
            && BigInteger.TryParse(
                point < 0 ? digits : digits.Remove(point, 1),
                NumberStyles.AllowLeadingSign,
                CultureInfo.InvariantCulture,
                out BigInteger mantissa
            )
            ? new(mantissa, exponent - (point < 0 ? 0 : digits.Length - point - 1))
            : null;
    }

    public static ExactNumber LeastCommonMultiple(ExactNumber left, ExactNumber right)
    {
        var (first, second, exponent) = Align(left, right);
        return new(first / BigInteger.GreatestCommonDivisor(first, second) * second, exponent);
    }

    /// <summary>How many whole times a positive divisor goes into this number, which is not negative.</summary>
    public BigInteger Quotient(ExactNumber divisor)
    {
        var (first, second, _) = Align(this, divisor);
        return first / second;
    }

    public bool IsMultipleOf(ExactNumber divisor)
    {
        var (first, second, _) = Align(this, divisor);
        return (first % second).IsZero;
    }

    public int CompareTo(ExactNumber other)
    {
        if (Sign != other.Sign)
        {
            return Sign - other.Sign;
        }

        var (first, second, _) = Align(this, other);
        return first.CompareTo(second);
    }

    private static (BigInteger Left, BigInteger Right, int Exponent) Align(ExactNumber left, ExactNumber right) =>
        left.Exponent == right.Exponent ? (left.Mantissa, right.Mantissa, left.Exponent)
        : left.Exponent > right.Exponent
            ? (left.Mantissa * BigInteger.Pow(10, left.Exponent - right.Exponent), right.Mantissa, right.Exponent)
        : (left.Mantissa, right.Mantissa * BigInteger.Pow(10, right.Exponent - left.Exponent), left.Exponent);
}
