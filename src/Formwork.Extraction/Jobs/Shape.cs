using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;

namespace Formwork.Extraction.Jobs;

[Flags]
internal enum Kinds
{
    None = 0,
    Text = 1,
    Integer = 2,
    Real = 4,
    Boolean = 8,
    Object = 16,
    Array = 32,
    Any = Text | Integer | Real | Boolean | Object | Array,
}

/// <summary>
/// The outline of a schema's values, from which columns are laid out: all that its alternatives declare, joined. Where
/// it cannot tell, it says <see cref="Kinds.Any"/>, and such a value is kept whole as JSON.
/// </summary>
internal sealed class Shape
{
    /// <summary>References that each name the next twice describe a tree that doubles with every level.</summary>
    private const int MaxSubschemas = 20_000;

    private const int MaxDepth = 64;

    private static readonly string[] Branches = ["allOf", "anyOf", "any_of", "oneOf"];

    /// <summary>What a value may be, besides null.</summary>
    public Kinds Kinds { get; private set; }

    /// <summary>An object's declared members, in the order in which a model writes them.</summary>
    public OrderedDictionary<string, Shape> Members { get; } = [];

    public Shape? Items { get; private set; }

    /// <summary>Whether an object may have members beyond those.</summary>
    public bool IsOpen { get; private set; }

    public static Shape Of(string schema, PropertyOrder order)
    {
        JsonElement root = JsonText.Parse(SchemaText.Write(JsonText.Parse(schema), order));
        var shape = new Shape();
        shape.Add(root, new Walk(root));
        return shape;
    }

    private static Kinds KindOf(string? type) =>
        type switch
        {
            "string" => Kinds.Text,
            "integer" => Kinds.Integer,
            "number" => Kinds.Real,
            "boolean" => Kinds.Boolean,
            "object" => Kinds.Object,
            "array" => Kinds.Array,
            _ => Kinds.None,
        };

    private static Kinds KindOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => Kinds.Text,
            JsonValueKind.Number => value.TryGetInt64(out _) ? Kinds.Integer : Kinds.Real,
            JsonValueKind.True or JsonValueKind.False => Kinds.Boolean,
            JsonValueKind.Object or JsonValueKind.Array => Kinds.Any,
            _ => Kinds.None,
        };

    private static bool Has(JsonElement schema, string keyword) =>
        schema.Member(keyword).ValueKind is not (JsonValueKind.Undefined or JsonValueKind.False);

    private void Add(JsonElement schema, Walk walk)
    {
        if (
            ++walk.Subschemas > MaxSubschemas
            || walk.Depth == MaxDepth
            || Has(schema, "$dynamicRef")
            || Has(schema, "$recursiveRef")
            || Has(schema, "prefixItems")
        )
        {
            Kinds = Kinds.Any;
            return;
        }

        walk.Depth++;
        JsonElement type = schema.Member("type");
        Kinds stated = type.Items().Append(type).Aggregate(Kinds.None, (kinds, name) => kinds | KindOf(name.Text()));
        Kinds |=
            stated
            | schema
                .Member("enum")
                .Items()
                .Append(schema.Member("const"))
                .Select(KindOf)
                .Where(kind => stated == Kinds.None || kind == Kinds.Any)
                .Aggregate(Kinds.None, (left, right) => left | right);
        foreach (JsonProperty property in schema.Member("properties").Members())
        {
            Kinds |= Kinds.Object;
            Members.TryAdd(property.Name, new Shape());
            Members[property.Name].Add(property.Value, walk);
        }

        if (Has(schema, "items"))
        {
            Kinds |= schema.Member("items").ValueKind == JsonValueKind.Array ? Kinds.Any : Kinds.Array;
            (Items ??= new Shape()).Add(schema.Member("items"), walk);
        }

        if ((schema.Member("$ref").Text() ?? schema.Member("ref").Text()) is { } reference)
        {
            Follow(reference, walk);
        }

        foreach (
            JsonElement branch in Branches
                .SelectMany(keyword => schema.Member(keyword).Items())
                .Concat(schema.Member("dependentSchemas").Members().Select(member => member.Value))
                .Concat([schema.Member("then"), schema.Member("else")])
                .Where(branch => branch.ValueKind == JsonValueKind.Object)
        )
        {
            Add(branch, walk);
        }

        IsOpen |=
            Has(schema, "additionalProperties")
            || Has(schema, "additional_properties")
            || Has(schema, "patternProperties")
            || Has(schema, "unevaluatedProperties")
            || Has(schema, "minProperties")
            || Has(schema, "dependentRequired")
            || Has(schema, "dependencies")
            || schema.Member("required").Items().Any(name => !Members.ContainsKey(name.Text() ?? ""));
        walk.Depth--;
    }

    private void Follow(string reference, Walk walk)
    {
        JsonElement target = reference.StartsWith("#/", StringComparison.Ordinal)
            ? JsonPointer.Steps(Uri.UnescapeDataString(reference[1..])).Aggregate(walk.Root, JsonText.Member)
            : default;
        if (target.ValueKind != JsonValueKind.Object || !walk.References.Add(reference))
        {
            Kinds = Kinds.Any;
            return;
        }

        Add(target, walk);
        walk.References.Remove(reference);
    }

    private sealed record Walk(JsonElement Root)
    {
        /// <summary>Those that are being followed. To meet one again is recursion.</summary>
        public HashSet<string> References { get; } = [];

        public int Subschemas { get; set; }

        public int Depth { get; set; }
    }
}
