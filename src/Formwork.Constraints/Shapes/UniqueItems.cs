using Formwork.Constraints.Numbers;

namespace Formwork.Constraints.Shapes;

/// <summary>
/// Proves that an array of unique items can always reach the items that it must have, whichever values come first.
/// A matcher then needs to look no further ahead than the item at hand.
/// </summary>
internal static class UniqueItems
{
    /// <summary>How far into an item its variety is counted.</summary>
    private const int MaxDepth = 6;

    /// <summary>Marks the arrays that need more items than there are, and tells whether there were any.</summary>
    public static bool RuleOutShortages(List<Vertex> vertices, Algebra algebra)
    {
        bool found = false;
        ArrayShape? doubtful = null;
        foreach (Vertex vertex in vertices)
        {
            if (vertex is ArrayShape { IsSatisfiable: true, Layout.IsUnique: true } array && !HasEnough(array, algebra))
            {
                Shape[] items = array.Layout.ItemAt(0).Shapes;
                bool isExact =
                    array.Terms is { Prefix: [], Counters: [] }
                    && Array.TrueForAll(items, item => item.Kind < ValueKind.Array)
                    && items.DistinctBy(item => item.Kind).Count() == items.Length;
                found |= array.Layout.IsImpossible = isExact;
                doubtful = isExact ? doubtful : array;
            }
        }

        return found || doubtful is null
            ? found
            : throw doubtful.Origin.Fault(
                "uniqueItems cannot be enforced here, because the items that must come could run out of "
                    + "values. Allow more values, lower minItems, or drop uniqueItems."
            );
    }

    private static bool HasEnough(ArrayShape array, Algebra algebra)
    {
        ArrayTerms terms = array.Terms;
        if (array.Layout.Counters is not { } counters)
        {
            return Enumerable
                .Range(0, Math.Min(terms.Min, terms.Prefix.Length))
                .Append(terms.Min - 1)
                .All(position => position < 1 || Has(array.Layout.ItemAt(position), position + 1));
        }

        // Where all positions are alike, a value that is used up has already done its part for every counter.
        bool isUniform = terms.Prefix.Length == 0 && Array.TrueForAll(terms.Counters, counter => counter.Start == 0);
        if (isUniform && Array.TrueForAll(terms.Counters, counter => counter is { Min: 1, Max: int.MaxValue }))
        {
            return Has(counters.ReadingsAt(0)[0].Node, terms.Min);
        }

        if (isUniform && terms.Counters is [var only] && counters.ReadingsAt(0) is [var others, var matches])
        {
            return (Has(matches.Node, Math.Max(only.Min, terms.Min)) && only.Max >= terms.Min)
                || (Has(matches.Node, only.Min) && Has(others.Node, terms.Min - only.Min));
        }

        return Array.TrueForAll(counters.Nodes, node =>
            !node.IsSatisfiable
            || Array.Exists(node.Shapes, shape =>
                shape is { IsSatisfiable: true, Kind: < ValueKind.Array, IsCountless: true }
            )
        );

        bool Has(Node node, int count) => count <= 0 || Count(node, count, MaxDepth, algebra) >= count;
    }

    /// <summary>At least how many values a node has, counted no further than is enough.</summary>
    private static long Count(Node node, long enough, int depth, Algebra algebra) =>
        Math.Min(
            enough,
            node.Shapes.Where(shape => shape.IsSatisfiable)
                .GroupBy(shape => shape.Kind)
                .Sum(kind => kind.Max(shape => Count(shape, enough, depth, algebra)))
        );

    private static long Count(Shape shape, long enough, int depth, Algebra algebra)
    {
        algebra.Spend(20);
        return shape switch
        {
            StringShape text => text.Literals?.Count ?? text.Guard.CountCompletions(0, 0, enough),
            NumberShape number => number.Values?.Length
                ?? (number.IsCountless ? enough : CountNumbers(number.Guard, enough, algebra)),
            ObjectShape members when depth > 0 => CountObjects(members, enough, depth - 1, algebra),
            ArrayShape { Layout: { Counters: null, IsUnique: false } } items when depth > 0 => CountArrays(
                items,
                enough,
                depth - 1,
                algebra
            ),
            ArrayShape { Layout: { Counters: null, Max: > 0 }, Terms.Prefix: [] } items when depth > 0 => Math.Max(
                1,
                Count(items.Layout.ItemAt(0), enough, depth - 1, algebra)
            ),
            _ => 1,
        };
    }

    private static long CountNumbers(NumberGuard guard, long enough, Algebra algebra) =>
        NumberEndings
            .Of(guard, default, [])
            .Take((int)enough)
            .Count(_ =>
            {
                algebra.Spend(20);
                return true;
            });

    private static long CountObjects(ObjectShape shape, long enough, int depth, Algebra algebra)
    {
        ObjectTerms terms = shape.Layout.Terms;
        bool isFree = terms.Max == int.MaxValue;
        if (isFree && Array.Exists(shape.Layout.Regions, region => region.IsUsable && region.Capacity >= enough))
        {
            return enough;
        }

        return terms.Properties.Aggregate(1L, (count, property) => count >= enough
                ? enough
                : Math.Min(
                    enough,
                    count
                        * (
                            property.IsRequired ? Count(property.Value, enough, depth, algebra)
                            : isFree
                                ? Math.Max(1, Count(property.Value, enough, depth, algebra) + (terms.Min == 0 ? 1 : 0))
                            : 1
                        )
                ));
    }

    private static long CountArrays(ArrayShape shape, long enough, int depth, Algebra algebra)
    {
        long total = 0;
        long ofLength = 1;
        for (int length = 0; ofLength > 0 && total + ofLength < enough; length++)
        {
            total += length >= shape.Layout.Min ? ofLength : 0;
            ofLength *= length < shape.Layout.Max ? Count(shape.Layout.ItemAt(length), enough, depth, algebra) : 0;
        }

        return Math.Min(enough, total + ofLength);
    }
}
