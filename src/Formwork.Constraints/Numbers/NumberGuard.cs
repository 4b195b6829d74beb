namespace Formwork.Constraints.Numbers;

/// <summary>
/// Decides, exactly and without allocating, whether a number as far as it is written can still become a member of a
/// set. The spelling must leave room for two digits more than any bound or divisor has, so that a window with a member
/// has one that can be written.
/// </summary>
internal sealed class NumberGuard(bool hasZero, MagnitudeSet? positive, MagnitudeSet? negative, NumberSpelling spelling)
{
    /// <summary>Tokenizers split numbers into runs of up to three digits.</summary>
    private const int MaxFreeStart = 4;

    private static long _lastId;

    /// <summary>One more than the most digits that are free at the start, once that is known.</summary>
    private int _freeStart;

    private readonly bool _isPointFree = spelling is { IsLoose: true, ExponentDigits: > 0 };

    /// <summary>Unique in the process, so that caches can name a guard without keeping it alive.</summary>
    public long Id { get; } = Interlocked.Increment(ref _lastId);

    public bool IsEmpty => !hasZero && positive is null && negative is null;

    public NumberSpelling Spelling => spelling;

    /// <summary>About how many bytes the shortest member takes.</summary>
    public int ShortestLength => hasZero ? 1 : Math.Min(LengthOf(positive), LengthOf(negative) + 1);

    public bool IsLive(in NumberPrefix number, ReadOnlySpan<byte> digits) =>
        number.Part >= NumberPart.ExponentMark
            ? CanEndExponent(number, digits)
            : IsPlainLive(number, digits) || IsLiveAsMantissa(number, digits);

    /// <summary>Whether a live number has all the digits that its spelling allows in the part under way.</summary>
    public bool IsAtLimit(in NumberPrefix number, ReadOnlySpan<byte> digits) =>
        !spelling.IsLoose
        && number.Part switch
        {
            NumberPart.Integer => number.DigitCount >= spelling.WholeDigits,
            NumberPart.Fraction => number.FractionDigits
                >= (IsPlainLive(number, digits) ? spelling.Decimals : spelling.MantissaDecimals),
            NumberPart.Exponent => number.ExponentDigits >= spelling.ExponentDigits,
            _ => false,
        };

    /// <summary>
    /// True only if a live number stays live whichever digits follow, up to <paramref name="count"/> of them.
    /// </summary>
    public bool TakesAnyDigits(in NumberPrefix number, ReadOnlySpan<byte> digits, int count)
    {
        if (
            number.Part is not (NumberPart.Integer or NumberPart.Point or NumberPart.Fraction)
            || digits.IsEmpty
            || Members(number) is not { } members
        )
        {
            return false;
        }

        var (whole, decimals) = number.Part == NumberPart.Integer ? (count, 0) : (0, number.FractionDigits + count);
        Scales scales = OpenScales(number);
        return (
                (decimals == 0 || decimals < spelling.Decimals)
                && members.HasEveryExtension(digits, scales with { Least = scales.Least + whole }, count)
            )
            || (
                decimals < spelling.MantissaDecimals
                && number.Scale >= 0
                && number.Scale + whole <= NumberSpelling.MantissaWholeDigits
                && members.HasEveryExtension(digits, spelling.Scientific, count)
            );
    }

    /// <summary>
    /// True only if any digits, up to <paramref name="count"/> and the first no zero, start a member.
    /// </summary>
    public bool StartsWithAnyDigits(int count)
    {
        // Threads may race here, and write the same.
        if (_freeStart == 0)
        {
            int most = MaxFreeStart;
            var number = new NumberPrefix { Part = NumberPart.Integer, DigitCount = 1 };
            for (byte first = 1; first <= 9; first++)
            {
                while (most > 0 && !TakesAnyDigits(number, [first], most - 1))
                {
                    most--;
                }
            }

            _freeStart = most + 1;
        }

        return count < _freeStart;
    }

    /// <summary>Whether a live number is a member as it stands.</summary>
    public bool Accepts(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        long scale = (long)number.Scale + number.SignedExponent;
        return number.IsWhole
            && (
                digits.IsEmpty
                    ? AllowsZero(number)
                    : Members(number)?.ScalesOf(digits.TrimEnd((byte)0), scale).Contains(scale) == true
            );
    }

    /// <summary>A minus may stand before zero where it could as well have begun a negative fraction.</summary>
    public bool AllowsZero(in NumberPrefix number) =>
        hasZero && (spelling.IsLoose || !number.IsNegative || (negative is not null && spelling.Decimals > 0));

    public MagnitudeSet? Members(in NumberPrefix number) => number.IsNegative ? negative : positive;

    /// <summary>The scales that a number before its exponent can still take, were it no mantissa.</summary>
    public Scales OpenScales(in NumberPrefix number) =>
        _isPointFree
            ? Scales.All
            : number.Part switch
            {
                NumberPart.None or NumberPart.Minus => new(1 - spelling.Decimals, spelling.WholeDigits),
                NumberPart.Integer => new(number.Scale, spelling.WholeDigits),
                _ => new(number.DigitCount == 0 ? 1 - spelling.Decimals : number.Scale, number.Scale),
            };

    /// <summary>Whether a number before its exponent can become a member in scientific notation.</summary>
    public bool IsLiveAsMantissa(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        if (
            spelling.MantissaDecimals == 0
            || number.Part <= NumberPart.Minus
            || number.Scale is < 0 or > NumberSpelling.MantissaWholeDigits
            || number.FractionDigits > spelling.MantissaDecimals
            || Members(number) is not { } members
        )
        {
            return false;
        }

        if (!digits.IsEmpty)
        {
            return number.FractionDigits < spelling.MantissaDecimals
                ? members.HasPrefix(digits, spelling.Scientific)
                : CanEndExponent(number with { Part = NumberPart.ExponentMark }, digits);
        }

        for (byte first = 1; first <= 9; first++)
        {
            if (members.HasPrefix([first], spelling.Scientific))
            {
                return true;
            }
        }

        return false;
    }

    private static int LengthOf(MagnitudeSet? members) =>
        members is null ? Limits.NumberDigits : (int)Math.Max(1, members.LeastScale);

    private bool IsPlainLive(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        if (number.Part >= NumberPart.Point && number.FractionDigits >= spelling.Decimals)
        {
            return number.FractionDigits == spelling.Decimals && Accepts(number, digits);
        }

        MagnitudeSet? members = Members(number);
        return digits.IsEmpty
            ? AllowsZero(number) || members?.LeastScale <= OpenScales(number).Greatest
            : members is not null && members.HasPrefix(digits, OpenScales(number));
    }

    private bool CanEndExponent(in NumberPrefix number, ReadOnlySpan<byte> digits)
    {
        if (digits.IsEmpty || spelling.ExponentDigits == 0)
        {
            return AllowsZero(number) && Math.Max(1, (int)number.ExponentDigits) <= spelling.ExponentDigits;
        }

        digits = digits.TrimEnd((byte)0);
        Scales reach = spelling.ScalesFor(digits);
        for (
            long least = reach.Least;
            Members(number)?.ScalesOf(digits, least).Intersect(reach) is { IsEmpty: false } run;
            least = run.Greatest + 1
        )
        {
            if (number.CanReachExponent(run.Least - number.Scale, run.Greatest - number.Scale, spelling.ExponentDigits))
            {
                return true;
            }
        }

        return false;
    }
}
