using System.Text.Json;
using Formwork.Schemas;

namespace Formwork.Extraction.Topics;

/// <summary>Tells the schemas whose parts may be answered apart, and still fit when they are put together.</summary>
internal static class PlainSchemas
{
    /// <summary>References that each name the next twice describe a tree that doubles with every level.</summary>
    private const int MaxSubschemas = 20_000;

    private const int MaxDepth = 64;

    private static readonly string[] OfObject =
    [
        "type",
        "properties",
        "required",
        "additionalProperties",
        "propertyOrdering",
    ];

    /// <summary>The keywords whose meaning depends on how references led to them.</summary>
    private static readonly string[] Entangling =
    [
        "$dynamicRef",
        "$recursiveRef",
        "unevaluatedProperties",
        "unevaluatedItems",
    ];

    private static readonly string[] OfList = ["type", "items", "minItems", "maxItems"];

    /// <summary>
    /// Whether it can be written out without references: none is recursive, dynamic or to another file.
    /// </summary>
    public static bool IsFinite(Subschema root)
    {
        int count = 0;
        bool Visit(Subschema schema, int depth) =>
            ++count <= MaxSubschemas
            && depth <= MaxDepth
            && !Array.Exists(Entangling, schema.Has)
            && (!schema.Has("$ref") || (schema.Reference is { } target && Visit(target, depth + 1)))
            && schema
                .Keywords.Where(keyword => keyword.Name is not ("$defs" or "defs" or "definitions"))
                .SelectMany(keyword => keyword.Subschemas)
                .All(inner => Visit(inner, depth + 1));
        return Visit(root, 0);
    }

    /// <summary>
    /// The schema of an object that has only its declared properties and no rule across them, or null.
    /// </summary>
    public static Subschema? AsObject(Subschema schema) =>
        Follow(schema) is { Types: ["object"], Properties.Count: > 0, IsNullable: false } plain
        && !schema.IsNullable
        && HasOnly(plain, OfObject)
        && plain["additionalProperties"].ValueKind is JsonValueKind.Undefined or JsonValueKind.False
        && plain.Required.All(name => plain.Property(name) is not null)
            ? plain
            : null;

    /// <summary>
    /// The schema of the items, where a list of any such items is a value of a schema but for its length.
    /// </summary>
    public static Subschema? ItemsOf(Subschema schema) =>
        Follow(schema) is var plain && HasOnly(plain, ["anyOf"])
            ? plain.Alternatives.Select(ItemsOf).FirstOrDefault(items => items is not null)
        : plain.Types.Contains("array") && HasOnly(plain, OfList) && plain.PrefixItems.Count == 0 ? plain.Items
        : null;

    private static Subschema Follow(Subschema schema) =>
        schema.Reference is { } target && HasOnly(schema, ["$ref"]) ? Follow(target) : schema;

    private static bool HasOnly(Subschema schema, string[] keywords) =>
        schema.Rules.All(rule => keywords.Contains(rule.Name) || rule.Name is "$defs" or "defs" or "definitions");
}
