using Formwork.Constraints.Json;

namespace Formwork.Constraints.Shapes;

/// <summary>The objects that meet some terms.</summary>
internal sealed class ObjectShape(ObjectTerms terms, JsonItem origin) : Shape(ValueKind.Object)
{
    private bool? _isSurelyEmpty;

    public ObjectTerms Terms { get; } = terms;

    public JsonItem Origin { get; } = origin;

    public ObjectLayout Layout { get; private set; } = null!;

    public override bool IsCountless => Layout.IsEndless || Layout.HasCountlessValue(Layout.Start);

    public override long TableSize =>
        1 + (Layout.Witnesses.All == 0 ? 0 : Layout.Witnesses.Size) + (Terms.Min == 0 ? 0 : 16L * Layout.Nodes.Length);

    public override void Intersect(Shape other, Algebra algebra, List<Shape> result)
    {
        ObjectTerms second = ((ObjectShape)other).Terms;
        List<ObjectTerms> alternatives =
        [
            new()
            {
                Properties = MergeProperties(Terms, second, algebra),
                Rules = Join(Terms.Rules, second.Rules),
                Min = Math.Max(Terms.Min, second.Min),
                Max = Math.Min(Terms.Max, second.Max),
                Ordering = Join(Terms.Ordering, second.Ordering),
                EvaluatedKeys = Join(Terms.EvaluatedKeys, second.EvaluatedKeys),
                Offers = Join(Terms.Offers, second.Offers),
                HasContrivedWitness = Terms.HasContrivedWitness || second.HasContrivedWitness,
            },
        ];
        foreach (ObjectTerms owner in (ReadOnlySpan<ObjectTerms>)[Terms, second])
        {
            foreach (KeyRule witness in owner.Witnesses)
            {
                alternatives =
                [
                    .. alternatives.SelectMany(alternative => WaysToMeet(witness, owner, alternative, algebra)),
                ];
                Algebra.CheckCount(alternatives.Count);
            }
        }

        result.AddRange(alternatives.Select(alternative => new ObjectShape(alternative, algebra.Blame)));
    }

    /// <summary>The same objects, with nothing in them contrived.</summary>
    public ObjectShape AsAsked() =>
        new(
            Terms with
            {
                Properties = Array.ConvertAll(Terms.Properties, property => property with { IsContrived = false }),
                HasContrivedWitness = false,
            },
            Origin
        );

    public override bool IsSurelyEmpty(Algebra algebra)
    {
        if (_isSurelyEmpty is null)
        {
            algebra.Spend(1 + (Terms.Properties.Length / 4));
            _isSurelyEmpty =
                Math.Max(
                    Terms.Min,
                    Terms.Properties.Count(property => property.IsRequired) + Math.Min(1, Terms.Witnesses.Length)
                ) > Terms.Max
                || Array.Exists(Terms.Properties, property =>
                    property.IsRequired && algebra.Emptiness.IsSure(property.Value)
                )
                || Array.Exists(Terms.Witnesses, witness =>
                    KeyRegion
                        .Divide(witness, Terms.Rules, algebra)
                        .TrueForAll(region => algebra.Emptiness.IsSure(region.Value))
                );
        }

        return _isSurelyEmpty.Value;
    }

    public override bool SurelyExcludes(Shape other, Algebra algebra)
    {
        ObjectTerms second = ((ObjectShape)other).Terms;
        algebra.Spend(1 + ((Terms.Properties.Length + second.Properties.Length) / 4));
        return Terms.Min > second.Max
            || second.Min > Terms.Max
            || Clashes(Terms, second, looksInside: false)
            || Clashes(second, Terms, looksInside: false)
            || Clashes(Terms, second, looksInside: true)
            || Clashes(second, Terms, looksInside: true);

        bool Clashes(ObjectTerms asking, ObjectTerms asked, bool looksInside)
        {
            foreach (Property property in asking.Properties)
            {
                if (
                    property.IsRequired
                    && asked.Describe(property.Name, algebra).Value is var value
                    && (
                        looksInside
                            ? value != algebra.Any && algebra.Emptiness.IsSure(algebra.All(property.Value, value))
                            : value == algebra.Nothing
                    )
                )
                {
                    return true;
                }
            }

            return false;
        }
    }

    public override Vertex[] Prepare(Algebra algebra)
    {
        algebra.Blame = Origin;
        Layout = new ObjectLayout(Terms, algebra);
        return Layout.Nodes;
    }

    public override long Measure() => Layout.Measure();

    public override void Finish(Algebra algebra)
    {
        if (IsSatisfiable)
        {
            algebra.Blame = Origin;
            Layout.Finish(algebra.Options.PropertyOrder);
        }
    }

    protected override IEnumerable<Shape> FindComplement(Algebra algebra) =>
        Terms.Breaches(algebra).Select(breach => new ObjectShape(breach, algebra.Blame));

    private static T[] Join<T>(T[] first, T[] second) =>
        second.Length == 0 ? first
        : first.Length == 0 ? second
        : [.. first.Union(second)];

    private static Property[] MergeProperties(ObjectTerms first, ObjectTerms second, Algebra algebra)
    {
        algebra.Spend(12 + first.Properties.Length + second.Properties.Length);
        List<Property> merged = new(first.Properties.Length + second.Properties.Length);

        // A list that only restates some keys of another says nothing of their order.
        if (IsWithin(first, second) && !IsWithin(second, first))
        {
            (first, second) = (second, first);
        }

        // A key takes its place from the first list that declares it.
        foreach (Property property in first.Properties)
        {
            Property other = second.Describe(property.Name, algebra);
            if (property.IsListed || !other.IsListed)
            {
                merged.Add(Merge(property, other));
            }
        }

        foreach (Property property in second.Properties)
        {
            int index = first.IndexOf(property.Name);
            if (index < 0 || (property.IsListed && !first.Properties[index].IsListed))
            {
                merged.Add(Merge(first.Describe(property.Name, algebra), property));
            }
        }

        return [.. merged];

        Property Merge(Property left, Property right) =>
            new(
                left.Name,
                algebra.All(left.Value, right.Value),
                left.IsRequired || right.IsRequired,
                left.IsListed || right.IsListed,
                (left.IsContrived || right.IsContrived)
                    && left.IsRequired == left.IsContrived
                    && right.IsRequired == right.IsContrived
            );
    }

    private static bool IsWithin(ObjectTerms part, ObjectTerms whole) =>
        Array.Exists(part.Properties, property => property.IsListed)
        && Array.TrueForAll(part.Properties, property =>
            !property.IsListed
            || (whole.IndexOf(property.Name) is >= 0 and var index && whole.Properties[index].IsListed)
        );

    /// <summary>A witness stays one, or is one of the properties that the other side has brought in.</summary>
    private static List<ObjectTerms> WaysToMeet(KeyRule witness, ObjectTerms owner, ObjectTerms merged, Algebra algebra)
    {
        List<ObjectTerms> ways = [merged with { Witnesses = Join(merged.Witnesses, [witness]) }];
        algebra.Spend(10 + merged.Properties.Length);
        foreach (var (index, property) in merged.Properties.Index())
        {
            Node value =
                owner.IndexOf(property.Name) < 0 && witness.Keys.Accepts(property.Name)
                    ? algebra.All(property.Value, witness.Value)
                    : algebra.Nothing;
            if (value == algebra.Nothing)
            {
                continue;
            }

            if (property.IsRequired && value == property.Value)
            {
                return [merged];
            }

            algebra.Spend(merged.Properties.Length);
            Property[] properties = [.. merged.Properties];
            properties[index] = property with { Value = value, IsRequired = true };
            ways.Add(merged with { Properties = properties });
        }

        return ways;
    }
}
