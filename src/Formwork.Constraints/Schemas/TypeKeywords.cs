using System.Text;
using Formwork.Constraints.Json;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Schemas;

[Flags]
internal enum JsonTypes
{
    None = 0,
    Null = 1,
    Boolean = 2,
    Integer = 4,
    Number = 8,
    String = 16,
    Array = 32,
    Object = 64,
    Unstated = 255,
}

/// <summary>Reads <c>type</c>, and gives each kind that it allows the shape that its own keywords ask for.</summary>
internal static class TypeKeywords
{
    private static readonly string[] Names = ["null", "boolean", "integer", "number", "string", "array", "object"];

    public static JsonTypes TypesOf(SchemaObject schema) =>
        schema[Keyword.Type] switch
        {
            null => JsonTypes.Unstated,
            { IsArray: true } list => list.Children.Aggregate(JsonTypes.None, (types, item) => types | Parse(item)),
            var item => Parse(item),
        };

    public static Shape[] Read(SchemaNode node)
    {
        SchemaObject schema = node.Schema;
        Algebra algebra = node.Algebra;
        JsonTypes types = TypesOf(schema);
        if (types == JsonTypes.Unstated && !schema.HasAny(Keyword.Format, Keyword.PropertyOrdering))
        {
            return algebra.Any.Expansion!;
        }

        string? format = schema.Has(Keyword.Format) ? FormatKeyword.Read(node) : null;
        List<Shape> shapes = [];
        if (types.HasFlag(JsonTypes.Null))
        {
            shapes.Add(Whole(ValueKind.Null));
        }

        if (types.HasFlag(JsonTypes.Boolean))
        {
            shapes.AddRange(Whole(ValueKind.True), Whole(ValueKind.False));
        }

        if ((types & (JsonTypes.Integer | JsonTypes.Number)) != 0)
        {
            shapes.Add(
                NumberKeywords.Read(schema, isInteger: !types.HasFlag(JsonTypes.Number), format, algebra.Options)
                    ?? Whole(ValueKind.Number)
            );
        }

        if (types.HasFlag(JsonTypes.String))
        {
            shapes.Add(StringKeywords.Read(node, format) ?? Whole(ValueKind.String));
        }

        if (types.HasFlag(JsonTypes.Array))
        {
            shapes.Add(
                schema.HasAny(Keyword.MinItems, Keyword.Contains) ? ArrayKeywords.Read(node) : Whole(ValueKind.Array)
            );
        }

        if (types.HasFlag(JsonTypes.Object))
        {
            shapes.AddRange(
                schema.HasAny(Keyword.Required, Keyword.PropertyOrdering)
                    ? ObjectKeywords.Read(node)
                    : [Whole(ValueKind.Object)]
            );
        }

        return [.. shapes];

        Shape Whole(ValueKind kind) => types == JsonTypes.Unstated ? algebra.Implicit(kind) : algebra.Typed(kind);
    }

    private static JsonTypes Parse(JsonItem item)
    {
        for (int i = 0; i < Names.Length; i++)
        {
            if (item.IsString && Ascii.EqualsIgnoreCase(item.Bytes, Names[i]))
            {
                return (JsonTypes)(1 << i);
            }
        }

        string name = SchemaObject.ReadText(item);
        return name.ToUpperInvariant() switch
        {
            "BOOL" => JsonTypes.Boolean,
            "TYPE_UNSPECIFIED" => JsonTypes.Unstated,
            _ when Array.IndexOf(Names, name) is >= 0 and var index => (JsonTypes)(1 << index),
            _ => throw item.Fault(
                $"'{name}' is no type.{Spelling.Suggest(name, Names)} The types are {string.Join(", ", Names)}."
            ),
        };
    }
}
