using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

/// <summary>Explains why a schema has no value, as deep in it as one cause can be followed.</summary>
internal static class Contradictions
{
    public static SchemaException Explain(Node root, Algebra algebra)
    {
        HashSet<Node> visited = [root];
        Node node = root;
        while (true)
        {
            var (inner, reason) = node.Expansion switch
            {
                { } shapes
                    when algebra.HasOverlaps
                        && (
                            shapes.Length != 1
                            || shapes[0] is ObjectShape { Terms: var terms } && Narrowing.NeedsJunk(terms)
                        ) => (
                    null,
                    "the branches of a oneOf here overlap, so that every sensible value fits more than one, "
                        + "or its other "
                        + $"keywords exclude each other. {Unions.OverlapRemedy}"
                ),
                [ObjectShape shape] => Inspect(shape.Terms),
                [ArrayShape shape] => Inspect(shape, algebra),
                [StringShape] => (null, "no string fits its lengths, pattern and format together. Loosen one of them."),
                [NumberShape] => (null, "no number fits its type, bounds and multipleOf together. Loosen one of them."),
                _ => (
                    null,
                    "its keywords exclude each other, or leave no value. "
                        + "Check its type, enum and subschemas against each other."
                ),
            };
            if (inner is null || inner == algebra.Nothing)
            {
                return Refusal(node, reason);
            }

            if (!visited.Add(inner))
            {
                return Refusal(
                    node,
                    "it must contain itself without end. "
                        + "Make the recursive part optional or nullable, or let its list be empty."
                );
            }

            node = inner;
        }
    }

    /// <summary>
    /// Warns of the subschemas that are written out but allow nothing, which quietly forbids their keys or items.
    /// </summary>
    public static void Warn(List<Vertex> vertices, WarningLog warnings)
    {
        foreach (Vertex vertex in vertices)
        {
            if (vertex is SchemaNode { IsSatisfiable: false } node && !node.Schema.HasOnly(Keyword.Not))
            {
                warnings.Add(node.Origin, _ =>
                    "this can never be satisfied, so no answer has it. Check its keywords against each other."
                );
            }
        }
    }

    private static SchemaException Refusal(Node node, string reason)
    {
        JsonItem place = Array.Find(node.Conjuncts, part => part is SchemaNode { IsShared: false })?.Origin
            ?? node.Origin;
        return new SchemaException(place.Pointer, $"it can never be satisfied: {reason}");
    }

    private static (Node? Inner, string Reason) Inspect(ObjectTerms terms) =>
        Array.Find(terms.Properties, property => property.IsRequired && !property.Value.IsSatisfiable)
            is { Name: not null } missing
            ? (
                missing.Value,
                $"the key '{missing.Name}' is required but not allowed. "
                    + "Declare it in properties, or take it out of required."
            )
            : (null, "its keys cannot meet required, minProperties and maxProperties together. Loosen one of them.");

    private static (Node? Inner, string Reason) Inspect(ArrayShape shape, Algebra algebra) =>
        (
            Enumerable
                .Range(0, shape.Layout.Counters is null ? Math.Min(shape.Terms.Min, shape.Terms.Prefix.Length + 1) : 0)
                .Select(position => shape.Terms.ItemAt(position, algebra))
                .FirstOrDefault(item => !item.IsSatisfiable),
            "its items cannot meet minItems, maxItems, contains and uniqueItems together. Loosen one of them."
        );
}
