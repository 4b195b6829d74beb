namespace Formwork.Constraints.Numbers;

/// <summary>The part of a number that its last byte belongs to.</summary>
internal enum NumberPart : byte
{
    /// <summary>Nothing is written yet.</summary>
    None,
    Minus,
    Zero,
    Integer,
    Point,
    Fraction,
    ExponentMark,
    ExponentSign,
    Exponent,
}

/// <summary>
/// A number as far as it is written. Its significant digits, from the first that is not zero, are kept by the
/// caller. With those as D, its size is 0.D × 10^(<see cref="Scale"/> + <see cref="SignedExponent"/>).
/// </summary>
internal struct NumberPrefix
{
    /// <summary>Exponents stop growing here, far beyond any bound that a schema can state.</summary>
    private const int MaxExponent = 200_000_000;

    public NumberPart Part;
    public bool IsNegative;
    public bool IsExponentNegative;
    public byte ExponentDigits;
    public int DigitCount;
    public int FractionDigits;
    public int Exponent;

    public readonly int Scale => DigitCount - FractionDigits;

    public readonly int SignedExponent => IsExponentNegative ? -Exponent : Exponent;

    /// <summary>Whether JSON lets the number end here.</summary>
    public readonly bool IsWhole =>
        Part is NumberPart.Zero or NumberPart.Integer or NumberPart.Fraction or NumberPart.Exponent;

    /// <summary>
    /// Takes a byte if JSON allows it here. Where <see cref="DigitCount"/> grows, the caller keeps the digit.
    /// </summary>
    public bool TryAppend(int next)
    {
        if ((uint)(next - '0') <= 9)
        {
            return TryAppendDigit(next - '0');
        }

        switch (next)
        {
            case '-' when Part == NumberPart.None:
                (Part, IsNegative) = (NumberPart.Minus, true);
                return true;
            case '.' when Part is NumberPart.Zero or NumberPart.Integer:
                Part = NumberPart.Point;
                return true;
            case 'e' or 'E' when Part is NumberPart.Zero or NumberPart.Integer or NumberPart.Fraction:
                Part = NumberPart.ExponentMark;
                return true;
            case '+' or '-' when Part == NumberPart.ExponentMark:
                (Part, IsExponentNegative) = (NumberPart.ExponentSign, next == '-');
                return true;
            default:
                return false;
        }
    }

    /// <summary>
    /// Whether the exponent can be completed to a value in a range, with at most so many digits in all.
    /// </summary>
    public readonly bool CanReachExponent(long least, long greatest, int maxDigits)
    {
        if (Part == NumberPart.ExponentMark)
        {
            NumberPrefix signed = this with { Part = NumberPart.ExponentSign };
            return signed.CanReachExponent(least, greatest, maxDigits)
                || (signed with { IsExponentNegative = true }).CanReachExponent(least, greatest, maxDigits);
        }

        if (IsExponentNegative)
        {
            (least, greatest) = (-greatest, -least);
        }

        long first = Exponent;
        long last = Exponent;
        for (int digits = ExponentDigits; digits <= maxDigits && least <= greatest && first <= greatest; digits++)
        {
            if (last >= least && digits > 0)
            {
                return true;
            }

            (first, last) = (first * 10, (last * 10) + 9);
        }

        return false;
    }

    private bool TryAppendDigit(int digit)
    {
        switch (Part)
        {
            case NumberPart.Zero:
                return false;
            case NumberPart.None or NumberPart.Minus:
                Part = digit == 0 ? NumberPart.Zero : NumberPart.Integer;
                break;
            case NumberPart.Point or NumberPart.Fraction:
                Part = NumberPart.Fraction;
                FractionDigits++;
                break;
            case >= NumberPart.ExponentMark:
                Part = NumberPart.Exponent;
                ExponentDigits = (byte)Math.Min(ExponentDigits + 1, byte.MaxValue);
                Exponent = Math.Min((Exponent * 10) + digit, MaxExponent);
                return true;
        }

        DigitCount += digit != 0 || DigitCount > 0 ? 1 : 0;
        return true;
    }
}
