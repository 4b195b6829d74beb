using System.Collections.Concurrent;
using System.Globalization;

namespace Formwork.Constraints.Numbers;

/// <summary>Makes guards, and holds the choices by which numbers are narrowed for generation.</summary>
internal static class NumberGuards
{
    /// <summary>On each side of the point: room for a 256-bit integer, a googol, or a hundred places of pi.</summary>
    private const int NarrowDigits = 128;

    /// <summary>More than a number of quadruple precision has.</summary>
    private const int NarrowMantissaDecimals = 40;

    /// <summary>Enough for every double.</summary>
    private const int NarrowExponentDigits = 3;

    /// <summary>A schema that names numbers near a double's limits may mean some beyond them.</summary>
    private const int ExtremeScale = 300;

    /// <summary>Real schemas have a few hundred different ranges between them.</summary>
    private const int MaxKeptGuards = 2048;

    /// <summary>Schemas that share a range share its guard, and so the masks that vocabularies keep for it.</summary>
    private static readonly ConcurrentDictionary<(NumberRange Range, bool DigitsOnly, bool Narrow), NumberGuard> Kept =
        new();

    // Most numbers in real schemas have no bounds. These are by whether they are narrow.
    private static readonly NumberGuard[] AnyNumber =
    [
        Make(NumberRange.All, false, false),
        Make(NumberRange.All, false, true),
    ];
    private static readonly NumberGuard[] AnyInteger =
    [
        Make(NumberRange.Integers, false, false),
        Make(NumberRange.Integers, true, true),
    ];

    private static int _keptCount;

    public static NumberGuard For(NumberRange range, bool digitsOnly, bool narrow)
    {
        if (ReferenceEquals(range, NumberRange.All))
        {
            return AnyNumber[narrow ? 1 : 0];
        }

        if (ReferenceEquals(range, NumberRange.Integers) && digitsOnly == narrow)
        {
            return AnyInteger[narrow ? 1 : 0];
        }

        if (Kept.TryGetValue((range, digitsOnly, narrow), out NumberGuard? guard))
        {
            return guard;
        }

        if (Interlocked.Increment(ref _keptCount) > MaxKeptGuards)
        {
            Clear();
        }

        return Kept.GetOrAdd((range, digitsOnly, narrow), Make(range, digitsOnly, narrow));
    }

    public static void Clear()
    {
        Interlocked.Exchange(ref _keptCount, 0);
        Kept.Clear();
    }

    public static NumberGuard For(ExactNumber[] values, bool digitsOnly, bool narrow) =>
        new(
            values.Contains(ExactNumber.Zero),
            MagnitudeList.Of(values),
            MagnitudeList.Of(values.Select(value => -value)),
            narrow ? NarrowSpelling(values, digitsOnly, unit: null) : LooseSpelling(digitsOnly)
        );

    private static NumberGuard Make(NumberRange range, bool digitsOnly, bool narrow) =>
        narrow ? Narrow(range, digitsOnly) : Of(range, LooseSpelling(digitsOnly));

    private static NumberGuard Of(NumberRange range, NumberSpelling spelling) =>
        new(
            range.Contains(ExactNumber.Zero),
            MagnitudeRange.Of(range.Positive),
            MagnitudeRange.Of(range.Negative),
            spelling
        );

    private static NumberGuard Narrow(NumberRange range, bool digitsOnly)
    {
        if (range.Step is null && (range.Lower?.IsExclusive == true || range.Upper?.IsExclusive == true))
        {
            NumberRange inner = range with
            {
                Lower = Inside(range.Lower, Math.BitIncrement),
                Upper = Inside(range.Upper, Math.BitDecrement),
            };
            range =
                inner.Lower?.Value.CompareTo(inner.Upper?.Value ?? inner.Lower.Value.Value + ExactNumber.One) >= 0
                    ? range
                    : inner;
        }

        ExactNumber[] divisors = range.Step is { } step ? [step, .. range.NonSteps] : range.NonSteps;

        // An outer bound asks for no digits before the point, however large it is.
        ExactNumber[] named =
        [
            .. divisors,
            range.Lower is { Value: var lower } && (lower.Sign > 0 || !lower.IsInteger) ? lower : default,
            range.Upper is { Value: var upper } && (upper.Sign < 0 || !upper.IsInteger) ? upper : default,
        ];
        NumberSpelling spelling = NarrowSpelling(
            named,
            digitsOnly,
            divisors.Length == 0 ? null : divisors.Min(divisor => divisor.Exponent),
            Math.Max(range.Lower?.Value.DigitCount ?? 0, range.Upper?.Value.DigitCount ?? 0)
        );
        return Of(range, spelling);
    }

    /// <summary>
    /// Moves an excluded bound in to the next double, since a reader would round what lies between onto it.
    /// </summary>
    private static Bound? Inside(Bound? bound, Func<double, double> next)
    {
        if (bound is not { IsExclusive: true, Value: { Sign: not 0 } value })
        {
            return bound;
        }

        double rounded = double.Parse(
            string.Create(CultureInfo.InvariantCulture, $"{value.Mantissa}e{value.Exponent}"),
            CultureInfo.InvariantCulture
        );
        return double.IsNormal(rounded) && double.IsNormal(next(rounded))
            ? new(ExactNumber.Parse(next(rounded).ToString("R", CultureInfo.InvariantCulture))!.Value)
            : bound;
    }

    /// <param name="named">Numbers that must be within reach, with digits to spare on each side.</param>
    /// <param name="digitsOnly">Whether there is no point and no exponent.</param>
    /// <param name="unit">The exponent of the finest divisor, if there is any.</param>
    /// <param name="significant">The significant digits of other numbers that a mantissa is compared with.</param>
    private static NumberSpelling NarrowSpelling(ExactNumber[] named, bool digitsOnly, int? unit, int significant = 0)
    {
        int mantissa = Math.Max(NarrowMantissaDecimals, significant + 2);
        int decimals = NarrowDigits;
        int scale = 0;
        foreach (ExactNumber number in named)
        {
            int digits = number.DigitCount;
            mantissa = Math.Max(mantissa, digits + 2);
            decimals = Math.Max(decimals, 2 - number.Exponent);
            scale = Math.Max(scale, digits + number.Exponent);
        }

        int whole = Math.Max(NarrowDigits, scale + mantissa);
        if (digitsOnly)
        {
            return new(whole, 0, 0, IsLoose: false);
        }

        var spelling = new NumberSpelling(whole, Math.Max(decimals, mantissa), NarrowExponentDigits, IsLoose: false)
        {
            MantissaDecimals = mantissa,
            FitsDouble = Math.Max(scale, decimals) < ExtremeScale,
        };
        return spelling with
        {
            Scientific = spelling.ExponentReach.Intersect(new(-Scales.Far, mantissa + unit - 1 ?? Scales.Far)),
        };
    }

    private static NumberSpelling LooseSpelling(bool digitsOnly) =>
        digitsOnly ? NumberSpelling.DigitsOnly : NumberSpelling.Any;
}
