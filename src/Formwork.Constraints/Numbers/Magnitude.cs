using System.Globalization;
using System.Numerics;

namespace Formwork.Constraints.Numbers;

/// <summary>
/// A positive number as 0.<see cref="Digits"/> × 10^<see cref="Scale"/>, so that a prefix is compared with it without
/// arithmetic.
/// </summary>
internal sealed class Magnitude
{
    public Magnitude(ExactNumber value)
    {
        Value = value;
        string text = value.Mantissa.ToString(CultureInfo.InvariantCulture);
        Digits = new byte[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            Digits[i] = (byte)(text[i] - '0');
        }

        Scale = Digits.Length + value.Exponent;
    }

    public ExactNumber Value { get; }

    /// <summary>The values of the digits. Neither the first nor the last is zero.</summary>
    public byte[] Digits { get; }

    public int Scale { get; }

    public static BigInteger ToInteger(ReadOnlySpan<byte> digits)
    {
        char[] text = new char[digits.Length];
        for (int i = 0; i < text.Length; i++)
        {
            text[i] = (char)('0' + digits[i]);
        }

        return BigInteger.Parse(text, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Orders a prefix against as many of this number's digits, padded with zeros. Zero means that they can still be
    /// equal.
    /// </summary>
    public int Compare(ReadOnlySpan<byte> prefix)
    {
        byte[] digits = Digits;
        for (int i = 0; i < prefix.Length; i++)
        {
            if (i == digits.Length)
            {
                return prefix[i..].ContainsAnyExcept((byte)0) ? 1 : 0;
            }

            if (prefix[i] != digits[i])
            {
                return prefix[i] - digits[i];
            }
        }

        return 0;
    }
}
