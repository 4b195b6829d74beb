using System.Numerics;

namespace Formwork.Constraints.Numbers;

/// <summary>A range's step and non-steps, as whole counts of one unit, a power of ten.</summary>
internal sealed class Divisors
{
    /// <summary>No divisor that fits 128 bits gains anything from more factors of ten than this.</summary>
    private const int UsefulZeros = 128;

    /// <summary>A window of this many digits holds every remainder.</summary>
    private const int WideWindow = Limits.DivisorDigits + 2;

    private readonly int _unit;
    private readonly UInt128 _step;
    private readonly UInt128[] _nonSteps;
    private readonly UInt128 _period;

    public Divisors(ExactNumber? step, ExactNumber[] nonSteps)
    {
        ExactNumber[] all = step is { } value ? [value, .. nonSteps] : nonSteps;
        _unit = all.Min(divisor => divisor.Exponent);
        var unit = ExactNumber.PowerOfTen(_unit);
        BigInteger period = all.Aggregate(ExactNumber.LeastCommonMultiple).Quotient(unit);
        if (!period.IsOne && period >= BigInteger.Pow(10, Limits.DivisorDigits))
        {
            throw new UnenforceableException(
                $"the divisors of this number together have more than {Limits.DivisorDigits} digits. "
                    + "Use a rounder multipleOf."
            );
        }

        _period = (UInt128)period;
        _step = step is null ? 0 : (UInt128)step.Value.Quotient(unit);
        _nonSteps = Array.ConvertAll(nonSteps, nonStep => (UInt128)nonStep.Quotient(unit));
        SureExponent =
            step is null ? -Scales.Far
            : _period == 1 ? _unit
            : _unit + (int)BigInteger.Log10(period) + 1;
    }

    public static Divisors OfIntegers { get; } = new(ExactNumber.One, []);

    /// <summary>Every window at least 10 to this power wide holds a member.</summary>
    public long SureExponent { get; }

    /// <summary>Whether the window of the digits holds a member at one of the scales.</summary>
    public bool AllowWindow(ReadOnlySpan<byte> digits, Scales scales)
    {
        if (scales.Greatest - digits.Length >= SureExponent)
        {
            return true;
        }

        // Ten times a multiple is a multiple, so without non-steps the widest window decides.
        int significant = digits.LastIndexOfAnyExcept((byte)0) + 1;
        long least = Math.Max(_nonSteps.Length == 0 ? scales.Greatest : scales.Least, significant + _unit);
        for (long scale = scales.Greatest; scale >= least; scale--)
        {
            if (_period == 1 || HoldsMember(digits, (int)(scale - _unit)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The scales at which digits that end in no zero are a multiple of the step and of no non-step.</summary>
    public Scales ScalesOf(ReadOnlySpan<byte> digits)
    {
        long greatest = Scales.Far;
        foreach (UInt128 nonStep in _nonSteps)
        {
            greatest = Math.Min(greatest, FirstMultiple(digits, nonStep) - 1);
        }

        return new(_step == 0 ? -Scales.Far : FirstMultiple(digits, _step), greatest);
    }

    private static UInt128 Remainder(ReadOnlySpan<byte> digits, int length, UInt128 divisor)
    {
        UInt128 remainder = 0;
        for (int i = 0; i < length; i++)
        {
            remainder = ((remainder * 10) + (i < digits.Length ? digits[i] : 0u)) % divisor;
        }

        return remainder;
    }

    private long FirstMultiple(ReadOnlySpan<byte> digits, UInt128 divisor)
    {
        UInt128 remainder = divisor == 1 ? 0 : Remainder(digits, digits.Length, divisor);
        for (int zeros = 0; zeros < UsefulZeros; zeros++, remainder = remainder * 10 % divisor)
        {
            if (remainder == 0)
            {
                return digits.Length + zeros + _unit;
            }
        }

        return Scales.Far + 1;
    }

    /// <summary>Searches the window whose start, in units, is the digits padded or cut to a length.</summary>
    private bool HoldsMember(ReadOnlySpan<byte> digits, int length)
    {
        UInt128 width = 1;
        for (int i = digits.Length; i < Math.Min(length, digits.Length + WideWindow); i++)
        {
            width *= 10;
        }

        UInt128 start = Remainder(digits, length, _period);
        for (UInt128 offset = (_step - (start % _step)) % _step; offset < width; offset += _step)
        {
            bool excluded = false;
            foreach (UInt128 nonStep in _nonSteps)
            {
                excluded |= (start + offset) % nonStep == 0;
            }

            if (!excluded)
            {
                return true;
            }
        }

        return false;
    }
}
