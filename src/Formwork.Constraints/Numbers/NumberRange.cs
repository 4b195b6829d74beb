namespace Formwork.Constraints.Numbers;

internal readonly record struct Bound(ExactNumber Value, bool IsExclusive = false)
{
    public Bound Negated => this with { Value = -Value };

    /// <summary>The same place, as the bound of what lies beyond it.</summary>
    public Bound Opposite => this with { IsExclusive = !IsExclusive };
}

/// <summary>
/// The numbers within bounds that are multiples of <paramref name="Step"/> and of none of <paramref name="NonSteps"/>.
/// </summary>
internal sealed record NumberRange(Bound? Lower, Bound? Upper, ExactNumber? Step, ExactNumber[] NonSteps)
{
    public static NumberRange All { get; } = new(null, null, null, []);

    public static NumberRange Integers { get; } = All with { Step = ExactNumber.One };

    public bool IsSurelyEmpty =>
        (Step is { } step && IsExcluded(step))
        || (
            Lower is { } lower
            && Upper is { } upper
            && !(Respects(lower.Value, Upper, direction: -1) && Respects(upper.Value, Lower, direction: 1))
        );

    /// <summary>
    /// About how many steps of a compilation's budget its arithmetic takes, which grows with the digits involved.
    /// </summary>
    public long Weight => 8 + (8 * NonSteps.Length) + WeightOf(Lower?.Value) + WeightOf(Upper?.Value) + WeightOf(Step);

    /// <summary>The members above zero.</summary>
    public NumberRange Positive =>
        Lower?.Value.Sign > 0 ? this : this with { Lower = new(ExactNumber.Zero, IsExclusive: true) };

    /// <summary>The sizes of the members below zero.</summary>
    public NumberRange Negative => (this with { Lower = Upper?.Negated, Upper = Lower?.Negated }).Positive;

    public NumberRange Intersect(NumberRange other) =>
        new(
            Tighter(Lower, other.Lower, direction: 1),
            Tighter(Upper, other.Upper, direction: -1),
            Step is { } step && other.Step is { } otherStep
                ? ExactNumber.LeastCommonMultiple(step, otherStep)
                : Step ?? other.Step,
            other.NonSteps.Length == 0 ? NonSteps : [.. NonSteps.Union(other.NonSteps)]
        );

    /// <summary>Ranges that together hold every other number.</summary>
    public IEnumerable<NumberRange> Complement()
    {
        if (Lower is { } lower)
        {
            yield return All with
            {
                Upper = lower.Opposite,
            };
        }

        if (Upper is { } upper)
        {
            yield return All with
            {
                Lower = upper.Opposite,
            };
        }

        if (Step is { } step)
        {
            yield return All with
            {
                NonSteps = [step],
            };
        }

        foreach (ExactNumber nonStep in NonSteps)
        {
            yield return All with
            {
                Step = nonStep,
            };
        }
    }

    public bool Contains(ExactNumber number) =>
        Respects(number, Lower, direction: 1)
        && Respects(number, Upper, direction: -1)
        && (Step is not { } step || number.IsMultipleOf(step))
        && !IsExcluded(number);

    /// <summary>The first of <see cref="Multiples"/>, or zero if there is none.</summary>
    public ExactNumber FirstMultiple(bool ascending)
    {
        // Most bounds are themselves multiples, or are zero and excluded.
        Bound bound = (ascending ? Lower : Upper)!.Value;
        ExactNumber nearest = bound.Value.Sign == 0 ? Step!.Value : bound.Value;
        return Contains(nearest) ? nearest : Multiples(ascending).FirstOrDefault();
    }

    /// <summary>The members of a positive range with a step, from the least up or from the greatest down.</summary>
    public IEnumerable<ExactNumber> Multiples(bool ascending)
    {
        ExactNumber step = Step!.Value;
        if (IsExcluded(step))
        {
            yield break;
        }

        int direction = ascending ? 1 : -1;
        for (
            var factor = (ascending ? Lower : Upper)!.Value.Value.Quotient(step);
            Respects(step * factor, ascending ? Upper : Lower, -direction);
            factor += direction
        )
        {
            if (Contains(step * factor))
            {
                yield return step * factor;
            }
        }
    }

    private static long WeightOf(ExactNumber? number) =>
        number is { } value ? (value.Mantissa.GetBitLength() / 8) + (Math.Abs(value.Exponent) / 2) : 0;

    private static bool Respects(ExactNumber number, Bound? bound, int direction) =>
        bound is not { } limit || Math.Sign(number.CompareTo(limit.Value)) * direction >= (limit.IsExclusive ? 1 : 0);

    private static Bound? Tighter(Bound? first, Bound? second, int direction) =>
        first is { } bound && Respects(bound.Value, second, direction) ? first : second ?? first;

    private bool IsExcluded(ExactNumber number) => NonSteps.Length > 0 && Array.Exists(NonSteps, number.IsMultipleOf);
}
