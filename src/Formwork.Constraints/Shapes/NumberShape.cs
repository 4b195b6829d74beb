using Formwork.Constraints.Numbers;

namespace Formwork.Constraints.Shapes;

/// <summary>Numbers that are listed, or that lie in a range.</summary>
internal sealed class NumberShape : Shape
{
    private readonly NumberRange _range = NumberRange.All;
    private HashSet<ExactNumber>? _set;

    public NumberShape(NumberRange range)
        : base(ValueKind.Number) => _range = range;

    /// <param name="values">At least one number, and none twice.</param>
    public NumberShape(ExactNumber[] values)
        : base(ValueKind.Number) => Values = values;

    public ExactNumber[]? Values { get; }

    /// <summary>Whether a point or an exponent is forbidden, as it is in a draft 4 integer.</summary>
    public bool IsDigitsOnly { get; init; }

    public NumberGuard Guard { get; private set; } = null!;

    public override bool IsCountless =>
        Values is null
        && (_range.Lower is null || _range.Upper is null || (_range.Step is null && _range.Lower != _range.Upper));

    public static IEnumerable<Shape> Merge(NumberShape[] shapes, Algebra algebra)
    {
        algebra.Spend(shapes.Sum(shape => (long?)shape.Values?.Length ?? 0));
        return shapes
            .Where(shape => shape.Values is not null)
            .GroupBy(
                shape => shape.IsDigitsOnly,
                (isDigitsOnly, lists) =>
                    new NumberShape([.. lists.SelectMany(list => list.Values!).Distinct()])
                    {
                        IsDigitsOnly = isDigitsOnly,
                    }
            )
            .Concat(shapes.Where(shape => shape.Values is null));
    }

    /// <summary>Adds those of this shape's listed numbers that another shape has, or those that it lacks.</summary>
    public void Filter(NumberShape other, bool keep, Algebra algebra, List<Shape> result)
    {
        algebra.Spend(4L * Values!.Length);
        if (Array.FindAll(Values, value => other.Contains(value) == keep) is { Length: > 0 } kept)
        {
            result.Add(new NumberShape(kept) { IsDigitsOnly = IsDigitsOnly || (keep && other.IsDigitsOnly) });
        }
    }

    /// <summary>Some of the members, found at little cost: those of a range that are whole and not negative.</summary>
    public IEnumerable<long> SmallIntegers()
    {
        var limit = new Bound(new(int.MaxValue));
        NumberRange small = _range.Intersect(
            NumberRange.Integers with
            {
                Lower = new(ExactNumber.Zero),
                Upper = limit,
            }
        );
        if (Values is not null || small.NonSteps.Length > 0 || small.Step!.Value > limit.Value || small.IsSurelyEmpty)
        {
            yield break;
        }

        long[] start = [.. small.Multiples(ascending: true).Take(1).Select(Whole)];
        long last = start.Length == 0 ? -1 : Whole(small.Multiples(ascending: false).First());
        for (long next = start.FirstOrDefault(), step = Whole(small.Step.Value); next <= last; next += step)
        {
            yield return next;
        }

        static long Whole(ExactNumber number) => (long)number.Quotient(ExactNumber.One);
    }

    public override void Intersect(Shape other, Algebra algebra, List<Shape> result)
    {
        var second = (NumberShape)other;
        if (Values is not null || second.Values is not null)
        {
            var (listed, test) =
                Values?.Length <= (second.Values?.Length ?? int.MaxValue) ? (this, second) : (second, this);
            listed.Filter(test, keep: true, algebra, result);
            return;
        }

        NumberRange range = _range.Intersect(second._range);
        algebra.Spend(range.Weight);
        if (range.NonSteps.Length > Limits.Demands)
        {
            throw new UnenforceableException(
                $"a number here must avoid the multiples of more than {Limits.Demands} divisors. "
                    + "Use anyOf for oneOf, or fewer divisors."
            );
        }

        if (!range.IsSurelyEmpty)
        {
            result.Add(new NumberShape(range) { IsDigitsOnly = IsDigitsOnly || second.IsDigitsOnly });
        }
    }

    public override Vertex[] Prepare(Algebra algebra)
    {
        algebra.Spend(Values is null ? 4 * _range.Weight : Values.Length);
        Guard = Values is null
            ? NumberGuards.For(_range, IsDigitsOnly, algebra.Options.Narrow)
            : NumberGuards.For(Values, IsDigitsOnly, algebra.Options.Narrow);
        return [];
    }

    public override long Measure() => Guard.IsEmpty ? Costs.Impossible : Guard.ShortestLength;

    protected override IEnumerable<Shape> FindComplement(Algebra algebra)
    {
        if (Values is null)
        {
            return _range.Complement().Select(range => new NumberShape(range));
        }

        Bound?[] ends = [null, .. Values.Order().Select(value => new Bound(value, IsExclusive: true)), null];
        return ends.Zip(ends.Skip(1), (lower, upper) =>
            new NumberShape(NumberRange.All with { Lower = lower, Upper = upper })
        );
    }

    private bool Contains(ExactNumber value) =>
        Values is null ? _range.Contains(value) : (_set ??= [.. Values]).Contains(value);
}
