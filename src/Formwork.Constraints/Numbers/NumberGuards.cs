using System.Numerics;

namespace Formwork.Constraints.Numbers;

/// <summary>Makes guards, and holds the choices by which numbers are narrowed for generation.</summary>
internal static class NumberGuards
{
    /// <summary>
    /// As many as a double keeps, so that a reader's rounding seldom carries a number over its bound.
    /// </summary>
    private const int NarrowFractionDigits = 15;

    /// <summary>Keeps every narrowed number well within a double's range.</summary>
    private const int NarrowExponentDigits = 2;

    // Most numbers in real schemas have no bounds.
    private static readonly NumberGuard AnyNumber = Exact(NumberRange.All, digitsOnly: false);
    private static readonly NumberGuard AnyInteger = Exact(NumberRange.Integers, digitsOnly: false);
    private static readonly NumberGuard AnyDigits = Exact(NumberRange.Integers, digitsOnly: true);

    public static NumberGuard For(NumberRange range, bool digitsOnly, bool narrow) =>
        narrow ? Narrow(range)
        : ReferenceEquals(range, NumberRange.All) ? AnyNumber
        : ReferenceEquals(range, NumberRange.Integers)
            ? digitsOnly ? AnyDigits
                : AnyInteger
        : Exact(range, digitsOnly);

    public static NumberGuard For(ExactNumber[] values, bool digitsOnly, bool narrow) =>
        narrow ? Narrow(values) : Listed(values, Spelling(digitsOnly));

    private static NumberGuard Exact(NumberRange range, bool digitsOnly) =>
        new(
            range.Contains(ExactNumber.Zero),
            Both(MagnitudeRange.Of(range.Positive)),
            Both(MagnitudeRange.Of(range.Negative)),
            Spelling(digitsOnly)
        );

    private static NumberGuard Narrow(ExactNumber[] values)
    {
        int needed = values.Max(value => -value.Exponent);
        return Listed(values, new(needed > 0 ? Math.Max(needed, NarrowFractionDigits) : 0, 0, IsLoose: false));
    }

    private static NumberGuard Narrow(NumberRange range)
    {
        // Two digits finer than anything that the schema mentions always leave room for a member.
        int needed = range
            .NonSteps.Append(range.Lower?.Value ?? default)
            .Append(range.Upper?.Value ?? default)
            .Max(value => 2 - value.Exponent);
        int fractionDigits = range.Step is { IsInteger: true }
            ? 0
            : Math.Max(NarrowFractionDigits, -range.Step?.Exponent ?? needed);
        return new(
            range.Contains(ExactNumber.Zero),
            NarrowSide(range.Positive, fractionDigits, isNegative: false),
            NarrowSide(range.Negative, fractionDigits, isNegative: true),
            new(fractionDigits, range.Step is null ? NarrowExponentDigits : 0, IsLoose: false)
        );
    }

    private static SignedMembers? NarrowSide(NumberRange side, int fractionDigits, bool isNegative)
    {
        if (MagnitudeRange.Of(side) is not { } all)
        {
            return null;
        }

        // Digits stop at the range of a 64-bit integer, unless the schema asks for more.
        var usual = new ExactNumber(isNegative ? -(BigInteger)long.MinValue : long.MaxValue);
        ExactNumber step = side.Step ?? ExactNumber.PowerOfTen(-fractionDigits);
        ExactNumber asked = side.Lower!.Value.Value + (step * 100);
        ExactNumber ceiling = asked < usual ? usual : asked * 10;
        return new(all, MagnitudeRange.Of(side.Intersect(new(null, new(ceiling), step, [])))!);
    }

    private static NumberGuard Listed(ExactNumber[] values, NumberSpelling spelling) =>
        new(
            values.Contains(ExactNumber.Zero),
            Both(MagnitudeList.Of(values)),
            Both(MagnitudeList.Of(values.Select(value => -value))),
            spelling
        );

    private static SignedMembers? Both(MagnitudeSet? members) => members is null ? null : new(members, members);

    private static NumberSpelling Spelling(bool digitsOnly) =>
        digitsOnly ? NumberSpelling.DigitsOnly : NumberSpelling.Any;
}
