using System.Runtime.CompilerServices;
using System.Text.Json;
using Formwork.Constraints.Json;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Schemas;

/// <summary>Reads <c>enum</c> and <c>const</c>.</summary>
internal static class ValueKeywords
{
    public static Shape[] Apply(SchemaNode node, Shape[] shapes)
    {
        SchemaObject schema = node.Schema;
        Algebra algebra = node.Algebra;
        if (schema[Keyword.Enum] is { } list)
        {
            // Gemini's enum holds only strings, whatever the type.
            bool unquotes =
                schema.Dialect == SchemaDialect.Gemini && !TypeKeywords.TypesOf(schema).HasFlag(JsonTypes.String);
            algebra.Blame = list;
            shapes = algebra.Intersect(ShapesOf(SchemaObject.ReadList(list), unquotes, algebra), shapes);
        }

        return schema[Keyword.Const] is { } value
            ? algebra.Intersect(ShapesOf([value], unquotes: false, algebra), shapes)
            : shapes;
    }

    private static bool IsShortInteger(ReadOnlySpan<byte> text) =>
        text.TrimStart((byte)'-') is { Length: <= 3 } digits && !digits.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    private static Shape[] ShapesOf(JsonItem[] values, bool unquotes, Algebra algebra)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        List<string> texts = new(values.Length);
        List<ExactNumber> numbers = [];
        List<Shape> shapes = [];
        foreach (JsonItem value in values)
        {
            switch (value.Kind)
            {
                case JsonValueKind.String when unquotes && value.Text is ("true" or "false"):
                    shapes.Add(algebra.Typed(value.Text == "true" ? ValueKind.True : ValueKind.False));
                    break;
                case JsonValueKind.Number:
                case JsonValueKind.String when unquotes:
                    numbers.Add(SchemaObject.ReadNumber(value));
                    break;
                case JsonValueKind.String:
                    texts.Add(value.Text);
                    break;
                case JsonValueKind.Array:
                    shapes.Add(
                        new ArrayShape(
                            new()
                            {
                                Prefix = Array.ConvertAll(value.Children, NodeOf),
                                Min = value.Children.Length,
                                Max = value.Children.Length,
                            },
                            value
                        )
                    );
                    break;
                case JsonValueKind.Object:
                    Property[] members =
                    [
                        .. SchemaObject
                            .ReadMembers(value)
                            .Select(member =>
                                ObjectKeywords.Declare(member.Name!, NodeOf(member), algebra) with
                                {
                                    IsRequired = true,
                                }
                            ),
                    ];
                    shapes.Add(
                        new ObjectShape(
                            new() { Properties = members, Rules = [new(Automaton.Free, algebra.Nothing)] },
                            value
                        )
                    );
                    break;
                default:
                    shapes.Add(
                        algebra.Typed(
                            value.Kind == JsonValueKind.Null ? ValueKind.Null
                            : value.Kind == JsonValueKind.True ? ValueKind.True
                            : ValueKind.False
                        )
                    );
                    break;
            }
        }

        texts.RemoveAll(text => !LiteralTable.IsWritable(text));
        if (texts.Count > 0)
        {
            var listed = new StringShape(SchemaObject.Distinct([.. texts]));
            if (shapes.Count + numbers.Count == 0)
            {
                return [listed];
            }

            shapes.Add(listed);
        }

        if (numbers.Count > 0)
        {
            // Nobody writes a list such as 1, 2, 3 with a point or an exponent.
            bool isPlain =
                algebra.Options.Narrow
                && Array.TrueForAll(values, value =>
                    !(unquotes || value.Kind == JsonValueKind.Number) || IsShortInteger(value.Bytes)
                );
            shapes.Add(new NumberShape([.. numbers.Distinct()]) { IsDigitsOnly = isPlain });
        }

        return algebra.Union(shapes);

        Node NodeOf(JsonItem value) => new GivenNode(algebra, value, ShapesOf([value], unquotes: false, algebra));
    }
}
