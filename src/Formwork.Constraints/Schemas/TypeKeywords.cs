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

    public static int Count => Names.Length;

    /// <summary>The place of a standard type's bit in <see cref="JsonTypes"/>, or -1.</summary>
    public static int IndexOf(JsonItem item)
    {
        int index = item.IsString ? Names.Length - 1 : -1;
        ReadOnlySpan<byte> name = item.Bytes;
        while (index >= 0 && !(name.Length == Names[index].Length && Ascii.EqualsIgnoreCase(name, Names[index])))
        {
            index--;
        }

        return index;
    }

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
        if (types == JsonTypes.Object)
        {
            return Objects();
        }

        Shape? number =
            (types & (JsonTypes.Integer | JsonTypes.Number)) == 0
                ? null
                : NumberKeywords.Read(schema, isInteger: !types.HasFlag(JsonTypes.Number), format, algebra.Options)
                    ?? Whole(ValueKind.Number);
        Shape? text = types.HasFlag(JsonTypes.String)
            ? StringKeywords.Read(node, format) ?? Whole(ValueKind.String)
            : null;
        Shape? array =
            !types.HasFlag(JsonTypes.Array) ? null
            : schema.HasAny(Keyword.MinItems, Keyword.Contains) ? ArrayKeywords.Read(node)
            : Whole(ValueKind.Array);
        if (int.IsPow2((int)types) && (number ?? text ?? array) is { } only)
        {
            return [only];
        }

        List<Shape> shapes = new(Count);
        bool hasBooleans = types.HasFlag(JsonTypes.Boolean);
        ReadOnlySpan<Shape?> others =
        [
            types.HasFlag(JsonTypes.Null) ? Whole(ValueKind.Null) : null,
            hasBooleans ? Whole(ValueKind.True) : null,
            hasBooleans ? Whole(ValueKind.False) : null,
            number,
            text,
            array,
        ];
        foreach (Shape? shape in others)
        {
            if (shape is not null)
            {
                shapes.Add(shape);
            }
        }

        return types.HasFlag(JsonTypes.Object) ? [.. shapes, .. Objects()] : [.. shapes];

        Shape[] Objects() =>
            schema.HasAny(Keyword.Required, Keyword.PropertyOrdering)
                ? ObjectKeywords.Read(node)
                : [Whole(ValueKind.Object)];

        Shape Whole(ValueKind kind) => types == JsonTypes.Unstated ? algebra.Implicit(kind) : algebra.Typed(kind);
    }

    private static JsonTypes Parse(JsonItem item)
    {
        if (IndexOf(item) is >= 0 and var standard)
        {
            return (JsonTypes)(1 << standard);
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
