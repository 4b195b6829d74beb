namespace Formwork.Constraints.Numbers;

/// <summary>How a number may be spelt, beyond JSON's own grammar.</summary>
/// <param name="WholeDigits">The most digits before the point.</param>
/// <param name="Decimals">The most digits after the point.</param>
/// <param name="ExponentDigits">The most digits of an exponent.</param>
/// <param name="IsLoose">Whether any digits may count on an exponent, and zero may always have a minus.</param>
internal readonly record struct NumberSpelling(long WholeDigits, int Decimals, int ExponentDigits, bool IsLoose)
{
    /// <summary>Scientific and engineering notation have a mantissa from 0.1 up to 1000.</summary>
    public const int MantissaWholeDigits = 3;

    public static NumberSpelling Any => new(Scales.Far, int.MaxValue, int.MaxValue, IsLoose: true);

    public static NumberSpelling DigitsOnly => new(Scales.Far, 0, 0, IsLoose: true);

    /// <summary>The scales at which a double holds any digits.</summary>
    public static Scales DoubleScales => new(-322, 308);

    /// <summary>Whether an exponent must not take a number to where a double would be infinite, or zero.</summary>
    public bool FitsDouble { get; init; }

    /// <summary>The scales to which an exponent can bring any mantissa.</summary>
    public Scales ExponentReach => FitsDouble ? DoubleScales : new(-990, 990);

    /// <summary>The most decimals of a mantissa that needs its exponent; zero where none may.</summary>
    public int MantissaDecimals { get; init; }

    /// <summary>
    /// The scales that such a mantissa may head for. At each, its decimals are enough for any member.
    /// </summary>
    public Scales Scientific { get; init; }

    /// <summary>The scales to which an exponent may bring some digits.</summary>
    public Scales ScalesFor(ReadOnlySpan<byte> digits) =>
        FitsDouble
            ? new(
                DoubleScales.Least - (digits[0] >= 3 ? 1 : 0),
                DoubleScales.Greatest + (digits.SequenceCompareTo(LargestDouble) <= 0 ? 1 : 0)
            )
            : Scales.All;

    private static ReadOnlySpan<byte> LargestDouble => [1, 7, 9, 7, 6, 9, 3, 1, 3, 4, 8, 6, 2, 3, 1, 5, 7];
}
