using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>
/// Applies <c>unevaluatedProperties</c> and <c>unevaluatedItems</c>. Each alternative knows what it has evaluated, so
/// they become plain rules.
/// </summary>
internal static class UnevaluatedKeywords
{
    public static Shape[] Apply(SchemaNode node, Shape[] shapes) => Array.ConvertAll(shapes, shape =>
        {
            if (
                shape.Kind < ValueKind.Array
                || node.Schema[shape is ArrayShape ? Keyword.UnevaluatedItems : Keyword.UnevaluatedProperties]
                    is not { } item
            )
            {
                return shape;
            }

            node.Algebra.Blame = item;
            return shape is ArrayShape array
                ? new ArrayShape(
                    Constrain(array.Terms, node.Child(item), node.Algebra),
                    array.IsWhole ? item : array.Origin
                )
                : new ObjectShape(Constrain(((ObjectShape)shape).Terms, node.Child(item), node.Algebra), item);
        });

    private static ArrayTerms Constrain(ArrayTerms terms, Node rest, Algebra algebra) =>
        terms.EvaluatedCount == int.MaxValue
            ? terms
            : terms.Intersect(
                new()
                {
                    Prefix = [.. Enumerable.Repeat(algebra.Any, terms.EvaluatedCount)],
                    Rest = algebra.Either([rest, .. terms.EvaluatedItems]),
                    EvaluatedCount = int.MaxValue,
                },
                algebra
            );

    private static ObjectTerms Constrain(ObjectTerms terms, Node rest, Algebra algebra)
    {
        algebra.Spend(10 + terms.Properties.Length);
        return terms with
        {
            Properties = Array.ConvertAll(terms.Properties, property =>
                terms.Evaluates(property) ? property : property with { Value = algebra.All(property.Value, rest) }
            ),
            Rules = terms.WithRuleForUnevaluated(rest, algebra),
            EvaluatedKeys = [Automaton.Free],
        };
    }
}
