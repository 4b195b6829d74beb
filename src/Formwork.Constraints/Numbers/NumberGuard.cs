namespace Formwork.Constraints.Numbers;

/// <summary>How a number may be spelt, beyond JSON's own grammar.</summary>
/// <param name="MaxFractionDigits">The most digits after the point.</param>
/// <param name="MaxExponentDigits">The most digits of an exponent.</param>
/// <param name="IsLoose">
/// Whether digits may count on an exponent to bring them into range, and zero may have a minus.
/// </param>
internal readonly record struct NumberSpelling(int MaxFractionDigits, int MaxExponentDigits, bool IsLoose)
{
    public static NumberSpelling Any => new(int.MaxValue, int.MaxValue, IsLoose: true);

    public static NumberSpelling DigitsOnly => new(0, 0, IsLoose: true);
}

/// <summary>
/// The members of one sign: all of them, and those that digits may head for without an exponent's help.
/// </summary>
internal sealed record SignedMembers(MagnitudeSet All, MagnitudeSet Plain);

/// <summary>
/// Decides, exactly and without allocating, whether a number as far as it is written can still become a member of a
/// set.
/// </summary>
internal sealed class NumberGuard(
    bool hasZero,
    SignedMembers? positive,
    SignedMembers? negative,
    NumberSpelling spelling
)
{
    private readonly bool _isPointFree = spelling is { IsLoose: true, MaxExponentDigits: > 0 };

    public bool IsEmpty => !hasZero && positive is null && negative is null;

    /// <summary>About how many bytes the shortest member takes.</summary>
    public int ShortestLength => hasZero ? 1 : Math.Min(LengthOf(positive), LengthOf(negative) + 1);

    public bool IsLive(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        if (number.Part >= NumberPart.ExponentMark)
        {
            return CanEndExponent(number, digits);
        }

        if (number.FractionDigits + (number.Part == NumberPart.Point ? 1 : 0) > spelling.MaxFractionDigits)
        {
            return false;
        }

        MagnitudeSet? members = PlainMembers(number);
        return digits.IsEmpty
            ? AllowsZero(number) || members?.LeastScale <= OpenScales(number).Greatest
            : members is not null && members.HasPrefix(digits, OpenScales(number));
    }

    /// <summary>
    /// True only if a live number stays live whichever digits follow, up to <paramref name="count"/> of them.
    /// </summary>
    public bool TakesAnyDigits(in NumberPrefix number, ReadOnlySpan<byte> digits, int count)
    {
        if (
            number.Part is not (NumberPart.Integer or NumberPart.Point or NumberPart.Fraction)
            || digits.IsEmpty
            || (number.Part != NumberPart.Integer && count > spelling.MaxFractionDigits - number.FractionDigits)
        )
        {
            return false;
        }

        Scales scales = OpenScales(number);
        return PlainMembers(number)
                ?.HasEveryExtension(
                    digits,
                    number.Part == NumberPart.Integer ? scales with { Least = scales.Least + count } : scales,
                    count
                ) == true;
    }

    /// <summary>Whether a live number is a member as it stands.</summary>
    public bool Accepts(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        long scale = (long)number.Scale + number.SignedExponent;
        return number.IsWhole
            && (
                digits.IsEmpty
                    ? AllowsZero(number)
                    : Members(number)?.All.ScalesOf(digits.TrimEnd((byte)0), scale).Contains(scale) == true
            );
    }

    public bool AllowsZero(in NumberPrefix number) => hasZero && (spelling.IsLoose || !number.IsNegative);

    public MagnitudeSet? PlainMembers(in NumberPrefix number) => Members(number)?.Plain;

    /// <summary>The scales that a number before its exponent can still take.</summary>
    public Scales OpenScales(in NumberPrefix number) =>
        _isPointFree
            ? Scales.All
            : number.Part switch
            {
                NumberPart.None or NumberPart.Minus => Scales.All,
                NumberPart.Integer => new(number.Scale, Scales.Far),
                _ => new(number.DigitCount == 0 ? -Scales.Far : number.Scale, number.Scale),
            };

    private static int LengthOf(SignedMembers? members) =>
        members is null ? Limits.NumberDigits : (int)Math.Max(1, members.Plain.LeastScale);

    private SignedMembers? Members(in NumberPrefix number) => number.IsNegative ? negative : positive;

    private bool CanEndExponent(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        if (digits.IsEmpty || spelling.MaxExponentDigits == 0)
        {
            return hasZero && _isPointFree;
        }

        digits = digits.TrimEnd((byte)0);
        for (
            long least = -Scales.Far;
            Members(number)?.All.ScalesOf(digits, least) is { IsEmpty: false } run;
            least = run.Greatest + 1
        )
        {
            if (
                number.CanReachExponent(
                    run.Least - number.Scale,
                    run.Greatest - number.Scale,
                    spelling.MaxExponentDigits
                )
            )
            {
                return true;
            }
        }

        return false;
    }
}
