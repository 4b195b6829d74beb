namespace Formwork.Constraints.Numbers;

/// <summary>A positive range. Where it has a step, its bounds are moved in to its first and last members.</summary>
internal sealed class MagnitudeRange : MagnitudeSet
{
    private readonly NumberRange _range;
    private readonly Magnitude? _lower;
    private readonly Magnitude? _upper;
    private readonly bool _hasLower;
    private readonly bool _hasUpper;
    private readonly Divisors? _divisors;

    private MagnitudeRange(NumberRange range)
    {
        _range = range;
        _lower = range.Lower is { Value.Sign: > 0 } lower ? new Magnitude(lower.Value) : null;
        _upper = range.Upper is { } upper ? new Magnitude(upper.Value) : null;
        _hasLower = _lower is not null && (range.Step is not null || range.Contains(_lower.Value));
        _hasUpper = _upper is not null && (range.Step is not null || range.Contains(_upper.Value));
        _divisors =
            range.Step is null && range.NonSteps.Length == 0 ? null
            : range.Step == ExactNumber.One && range.NonSteps.Length == 0 ? Divisors.OfIntegers
            : new Divisors(range.Step, range.NonSteps);
    }

    public override long LeastScale => _lower?.Scale ?? -Scales.Far;

    /// <summary>The members of a positive range, or null if it has none.</summary>
    public static MagnitudeSet? Of(NumberRange range)
    {
        ExactNumber lower = range.Lower!.Value.Value;
        if (range.Upper is { } upper && !(upper.Value > lower))
        {
            return upper.Value == lower && range.Contains(lower) ? MagnitudeList.Of([lower]) : null;
        }

        if (range.Step is null)
        {
            return new MagnitudeRange(range);
        }

        ExactNumber first = range.FirstMultiple(ascending: true);
        return first.Sign == 0
            ? null
            : new MagnitudeRange(
                range with
                {
                    Lower = new(first),
                    Upper = range.Upper is null ? null : new(range.FirstMultiple(ascending: false)),
                }
            );
    }

    public override bool HasPrefix(ReadOnlySpan<byte> digits, Scales scales)
    {
        int lowerOrder = _lower?.Compare(digits) ?? 1;
        int upperOrder = _upper?.Compare(digits) ?? -1;

        // A window with a bound in it holds that bound, or numbers just inside it, unless it starts at an excluded
        // upper bound.
        if (
            (lowerOrder == 0 && scales.Contains(_lower!.Scale))
            || (
                upperOrder == 0 && scales.Contains(_upper!.Scale) && (_hasUpper || _upper.Digits.Length > digits.Length)
            )
        )
        {
            return true;
        }

        Scales inside = Within(lowerOrder > 0, upperOrder < 0).Intersect(scales);
        return !inside.IsEmpty && (_divisors is null || _divisors.AllowWindow(digits, inside));
    }

    public override bool HasEveryExtension(ReadOnlySpan<byte> digits, Scales scales, int spare)
    {
        Scales inside = Within(_lower?.Compare(digits) > 0, _upper?.Compare(digits) < 0).Intersect(scales);
        return !inside.IsEmpty
            && (_divisors is null || inside.Greatest - digits.Length - spare >= _divisors.SureExponent);
    }

    public override Scales ScalesOf(ReadOnlySpan<byte> digits, long least)
    {
        Scales scales = Within(
                _lower is null || digits.SequenceCompareTo(_lower.Digits) >= (_hasLower ? 0 : 1),
                _upper is null || digits.SequenceCompareTo(_upper.Digits) <= (_hasUpper ? 0 : -1)
            )
            .Intersect(new(least, Scales.Far));
        return _divisors is null ? scales : scales.Intersect(_divisors.ScalesOf(digits));
    }

    public override IEnumerable<ExactNumber> Members(byte[] digits, Scales scales, int natural, int room)
    {
        scales = scales.Intersect(Within(true, true));
        for (long scale = Math.Max(natural, scales.Least); scale <= scales.Greatest; scale++)
        {
            foreach (ExactNumber member in MembersOfWindow(digits, (int)scale, room))
            {
                yield return member;
            }
        }

        for (long scale = Math.Min(natural - 1, scales.Greatest); scale >= scales.Least; scale--)
        {
            foreach (ExactNumber member in MembersOfWindow(digits, (int)scale, room))
            {
                yield return member;
            }
        }
    }

    /// <summary>The scales between the bounds, with or without each bound's own.</summary>
    private Scales Within(bool withLower, bool withUpper) =>
        new(
            _lower is null ? -Scales.Far : _lower.Scale + (withLower ? 0 : 1),
            _upper is null ? Scales.Far : _upper.Scale - (withUpper ? 0 : 1)
        );

    /// <summary>Round numbers first: multiples of the window's width, then of a tenth of it, and so on.</summary>
    private IEnumerable<ExactNumber> MembersOfWindow(byte[] digits, int scale, int room)
    {
        if (digits.Length > 0 && !HasPrefix(digits, new(scale, scale)))
        {
            yield break;
        }

        int widest = scale - Math.Max(digits.Length, 1);
        var start = digits.Length == 0 ? 1 : Magnitude.ToInteger(digits);
        NumberRange window = _range.Intersect(
            NumberRange.All with
            {
                Lower = new(new(start, widest)),
                Upper = new(new(digits.Length == 0 ? 10 : start + 1, widest), IsExclusive: true),
            }
        );
        if (Of(window) is null)
        {
            yield break;
        }

        long finest = Math.Max(
            Math.Min(widest, _range.Step?.Exponent ?? int.MinValue),
            (long)scale - digits.Length - room
        );
        for (int exponent = widest; exponent >= finest; exponent--)
        {
            NumberRange round = window.Intersect(
                new(
                    null,
                    null,
                    ExactNumber.PowerOfTen(exponent),
                    exponent == widest ? [] : [ExactNumber.PowerOfTen(exponent + 1)]
                )
            );
            foreach (ExactNumber member in round.Multiples(ascending: true))
            {
                yield return member;
            }

            if (window.Lower!.Value.Value == window.Upper!.Value.Value && exponent <= window.Lower.Value.Value.Exponent)
            {
                yield break;
            }
        }
    }
}
