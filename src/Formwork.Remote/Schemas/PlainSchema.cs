using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Remote.Schemas;

/// <summary>
/// Writes a schema again in the plain JSON Schema that an engine enforces. Engines drop whatever stands beside a
/// <c>$ref</c> or a union, and most of an <c>allOf</c>, so those are merged here. What cannot be said is left to the
/// check.
/// </summary>
internal sealed partial class PlainSchema
{
    private const int MaxDepth = 48;

    private readonly SchemaSupport _support;
    private readonly Dictionary<Subschema, string> _names = [];
    private readonly Queue<Subschema> _unwritten = [];

    // Merging copies a union's siblings into each branch, which nested unions would multiply without end.
    private int _nodesLeft = 50_000;

    public PlainSchema(ResolvedSchema schema, SchemaSupport support)
    {
        _support = support;
        JsonObject root = Write(
            [LoneReference(schema.Root) is { } target && !schema.Root.IsNullable ? target : schema.Root],
            depth: 0
        );
        var definitions = new JsonObject();
        while (_unwritten.TryDequeue(out Subschema? definition))
        {
            definitions[_names[definition]] = Write([definition], depth: 0);
        }

        if (definitions.Count > 0)
        {
            root["$defs"] = definitions;
        }

        Schema = JsonText.Parse(root.ToJsonString(new JsonSerializerOptions { MaxDepth = 8192 }));
    }

    public JsonElement Schema { get; }

    /// <summary>Whether some object declares an optional key before a required one.</summary>
    public bool HasOptionalKeyFirst { get; private set; }

    private static Subschema? LoneReference(Subschema schema) =>
        schema.Rules.ToArray() switch
        {
            [{ Name: "$ref" }] => schema.Reference,
            [{ Name: "allOf", Subschemas: [var inner] }] when !inner.IsNullable => LoneReference(inner),
            _ => null,
        };

    private static JsonElement First(List<Subschema> parts, string keyword) =>
        parts.Find(part => part.Has(keyword))?[keyword] ?? default;

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject AnyOf(JsonObject[] branches) =>
        branches is [JsonObject only] ? only : new() { ["anyOf"] = new JsonArray(branches) };

    /// <summary>The values that fit all of some schemas.</summary>
    private JsonObject Write(Subschema[] schemas, int depth)
    {
        JsonObject plain =
            schemas is [var only] && LoneReference(only) is { } target
                ? Refer(target)
                : Merge(Subschema.Expand(schemas), firstUnion: 0, depth);
        return schemas.Length > 0 && schemas.All(schema => schema.IsNullable) ? AnyOf([plain, Typed("null")]) : plain;
    }

    private JsonObject Refer(Subschema target)
    {
        if (_names.TryAdd(target, $"d{_names.Count}"))
        {
            _unwritten.Enqueue(target);
        }

        return new JsonObject { ["$ref"] = $"#/$defs/{_names[target]}" };
    }

    /// <param name="parts">Expanded schemas.</param>
    /// <param name="firstUnion">The unions of the parts before this one have been split already.</param>
    /// <param name="depth">How far the writing has gone down.</param>
    private JsonObject Merge(List<Subschema> parts, int firstUnion, int depth)
    {
        if (depth > MaxDepth || --_nodesLeft < 0)
        {
            return [];
        }

        int union = parts.FindIndex(firstUnion, part => part.Alternatives.Count > 0);
        if (union >= 0)
        {
            bool isAlone = parts.Sum(part => part.Rules.Count()) == 1;
            return AnyOf([
                .. parts[union]
                    .Alternatives.Where(branch => !branch.IsFalse)
                    .Select(branch =>
                        isAlone
                            ? Write([branch], depth + 1)
                            : Merge([.. parts, .. Subschema.Expand([branch])], union + 1, depth + 1)
                    ),
            ]);
        }

        string[] types = TypesOf(parts);
        return WriteListed(parts, types)
            ?? (
                types.Length == 0
                    ? []
                    : AnyOf([
                        .. types.Select(type =>
                            type switch
                            {
                                "object" => WriteObject(parts, depth + 1),
                                "array" => WriteArray(parts, depth + 1),
                                "string" => WriteString(parts),
                                "integer" or "number" => WriteNumber(parts, type),
                                _ => Typed(type),
                            }
                        ),
                    ])
            );
    }

    private JsonObject WriteObject(List<Subschema> parts, int depth)
    {
        string[] required = [.. parts.SelectMany(part => part.Required).Distinct()];
        Subschema[] extras =
        [
            .. parts
                .SelectMany(part => part.PatternProperties.Concat(part.Under("additionalProperties")))
                .Where(extra => !extra.IsFalse),
        ];
        JsonObject WriteExtra() => extras.Length == 0 ? [] : AnyOf([.. extras.Select(extra => Write([extra], depth))]);

        var properties = new JsonObject();
        foreach (
            IGrouping<string, Subschema> property in parts
                .SelectMany(part => part.Properties)
                .GroupBy(member => member.Name)
        )
        {
            if (!property.Any(schema => schema.IsFalse))
            {
                properties[property.Key] = Write([.. property], depth);
            }
        }

        // As in local decoding, an object that declares keys gets no others, unless some rule may call for them.
        bool isOpen =
            properties.Count == 0
            || Bound(parts, "minProperties")?.Value > properties.Count
            || parts.Exists(part =>
                part.Rules.Any(keyword =>
                    keyword.Name is "if" or "dependencies" or "dependentRequired" or "dependentSchemas"
                )
            );
        foreach (string name in required.Where(name => !properties.ContainsKey(name)))
        {
            properties[name] = WriteExtra();
        }

        HasOptionalKeyFirst |= properties.Select(property => property.Key).Take(required.Length).Except(required).Any();
        JsonObject plain = Typed("object");
        if (properties.Count > 0)
        {
            plain["properties"] = properties;
            plain["required"] = new JsonArray([.. required.Select(name => (JsonNode?)name)]);
        }

        plain["additionalProperties"] = WriteExtra() is { Count: > 0 } extra ? extra : isOpen || extras.Length > 0;
        return AddCounts(plain, parts, "minProperties", "maxProperties");
    }

    private JsonObject WriteArray(List<Subschema> parts, int depth)
    {
        JsonObject plain = AddCounts(Typed("array"), parts, "minItems", "maxItems");
        Subschema? tuple = parts.Find(part => part.PrefixItems.Count > 0);
        Subschema[] first = [.. tuple?.PrefixItems ?? []];
        Subschema[] others =
        [
            .. (tuple is null ? parts : [tuple])
                .Select(part => part.Items)
                .OfType<Subschema>()
                .Where(items => items.Json.ValueKind == JsonValueKind.Object),
        ];
        bool needsMore = Bound(parts, "minItems")?.Value > first.Length;
        if (first.Length == 0)
        {
            plain["items"] = Write(others, depth);
        }
        else if (
            !_support.Keywords.Contains("prefixItems")
            || (_support.HasExactTuples && (needsMore || Bound(parts, "maxItems")?.Value < first.Length))
        )
        {
            plain["items"] = AnyOf([
                .. first.Select(item => Write([item], depth)),
                .. needsMore || others.Length > 0 ? [Write(others, depth)] : Array.Empty<JsonObject>(),
            ]);
        }
        else
        {
            plain["prefixItems"] = new JsonArray([.. first.Select(item => Write([item], depth))]);
            if (!_support.HasExactTuples && (needsMore || others.Length > 0))
            {
                plain["items"] = Write(others, depth);
            }
            else if (Bound(parts, "maxItems")?.Value is not double most || most > first.Length)
            {
                plain["maxItems"] = first.Length;
            }
        }

        if (_support.Keywords.Contains("uniqueItems") && First(parts, "uniqueItems").ValueKind == JsonValueKind.True)
        {
            plain["uniqueItems"] = true;
        }

        return plain;
    }
}
