using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;
using Formwork.Schemas;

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

    private static readonly string[] Branches = ["allOf", "anyOf", "oneOf", "dependentSchemas", "then", "else"];

    /// <summary>The keywords under which a value has no one outline.</summary>
    private static readonly string[] Opaque = ["$dynamicRef", "$recursiveRef", "prefixItems"];

    /// <summary>The keywords that may call for undeclared members.</summary>
    private static readonly string[] Opening =
    [
        "additionalProperties",
        "patternProperties",
        "unevaluatedProperties",
        "minProperties",
        "dependentRequired",
        "dependencies",
    ];

    /// <summary>What a value may be, besides null.</summary>
    public Kinds Kinds { get; private set; }

    /// <summary>An object's declared members, in the order in which a model writes them.</summary>
    public OrderedDictionary<string, Shape> Members { get; } = [];

    public Shape? Items { get; private set; }

    /// <summary>Whether an object may have members beyond those.</summary>
    public bool IsOpen { get; private set; }

    public static Shape Of(JsonFormat format) => Of(format, followsAll: true);

    /// <summary>
    /// The outline that an output has if its ledger names no layout. There a draft ignores no keyword, and only a
    /// reference by a JSON Pointer through objects is spread into columns.
    /// </summary>
    public static Shape OfFirstLayout(JsonFormat format) =>
        Of(
            new JsonFormat(SchemaText.Write(format))
            {
                Dialect = format.Dialect == SchemaDialect.Gemini ? SchemaDialect.Gemini : SchemaDialect.Automatic,
            },
            followsAll: false
        );

    private static Shape Of(JsonFormat format, bool followsAll)
    {
        Subschema root = ResolvedSchema.Read(format).Root;
        var shape = new Shape();
        shape.Add(root, new Walk(root, followsAll));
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

    private static bool Has(Subschema schema, string keyword) =>
        schema[keyword].ValueKind is not (JsonValueKind.Undefined or JsonValueKind.False);

    private void Add(Subschema schema, Walk walk)
    {
        if (
            ++walk.Subschemas > MaxSubschemas
            || walk.Depth == MaxDepth
            || Array.Exists(Opaque, keyword => Has(schema, keyword))
        )
        {
            Kinds = Kinds.Any;
            return;
        }

        walk.Depth++;
        Kinds stated = schema.Types.Aggregate(Kinds.None, (kinds, name) => kinds | KindOf(name));
        Kinds |= (schema.Values ?? [])
            .Select(KindOf)
            .Where(kind => stated == Kinds.None || kind == Kinds.Any)
            .Aggregate(stated, (left, right) => left | right);
        foreach (Subschema property in schema.Properties)
        {
            Kinds |= Kinds.Object;
            Members.TryAdd(property.Name, new Shape());
            Members[property.Name].Add(property, walk);
        }

        if (Has(schema, "items"))
        {
            bool isTuple = schema["items"].ValueKind == JsonValueKind.Array;
            Kinds |= isTuple ? Kinds.Any : Kinds.Array;
            Items ??= new Shape();
            if (!isTuple && schema.Items is { } items)
            {
                Items.Add(items, walk);
            }
        }

        if (schema.Has("$ref"))
        {
            Follow(schema, walk);
        }

        foreach (Subschema branch in Branches.SelectMany(schema.Under))
        {
            Add(branch, walk);
        }

        IsOpen |=
            Array.Exists(Opening, keyword => Has(schema, keyword))
            || schema.Required.Any(name => !Members.ContainsKey(name));
        walk.Depth--;
    }

    private void Follow(Subschema schema, Walk walk)
    {
        if (
            schema.Reference is not { Json.ValueKind: JsonValueKind.Object } target
            || !walk.Follows(schema["$ref"].Text()!)
            || target == walk.Root
            || !walk.Targets.Add(target)
        )
        {
            Kinds = Kinds.Any;
            return;
        }

        Add(target, walk);
        walk.Targets.Remove(target);
    }

    private sealed record Walk(Subschema Root, bool FollowsAll)
    {
        /// <summary>Those that are being followed. To meet one again is recursion.</summary>
        public HashSet<Subschema> Targets { get; } = [];

        public int Subschemas { get; set; }

        public int Depth { get; set; }

        public bool Follows(string reference) =>
            FollowsAll
            || (
                reference is ['#', '/', ..]
                && JsonPointer.Steps(Uri.UnescapeDataString(reference[1..])).Aggregate(Root.Json, JsonText.Member)
                    is { ValueKind: JsonValueKind.Object }
            );
    }
}
