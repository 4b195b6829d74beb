using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using static Formwork.Remote.Schemas.SchemaParts;

namespace Formwork.Remote.Schemas;

/// <summary>
/// Writes a schema again in the plain JSON Schema that an engine enforces. Engines drop whatever stands beside a
/// <c>$ref</c> or a union, and most of an <c>allOf</c>, so those are merged here. What cannot be said is left to the
/// check.
/// </summary>
internal sealed partial class PlainSchema
{
    private const int MaxDepth = 48;

    private static readonly HashSet<string> Annotations =
    [
        "title",
        "description",
        "default",
        "example",
        "examples",
        "nullable",
        "$defs",
        "defs",
        "definitions",
        "$id",
        "discriminator",
    ];

    private readonly SchemaParts _parts;
    private readonly SchemaSupport _support;
    private readonly Dictionary<string, string> _names = [];
    private readonly Queue<string> _unwritten = [];

    // Merging copies a union's siblings into each branch, which nested unions would multiply without end.
    private int _nodesLeft = 50_000;

    public PlainSchema(SchemaParts parts, SchemaSupport support)
    {
        (_parts, _support) = (parts, support);
        JsonObject root = Write(
            LoneReference(parts.Root) is { } target && !IsNullable(parts.Root) ? [parts.Resolve(target)] : [parts.Root],
            depth: 0
        );
        var definitions = new JsonObject();
        while (_unwritten.TryDequeue(out string? reference))
        {
            definitions[_names[reference]] = Write([parts.Resolve(reference)], depth: 0);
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

    private static bool IsNullable(JsonElement schema) => schema.Member("nullable").ValueKind == JsonValueKind.True;

    private static JsonProperty[] Constraints(JsonElement schema) =>
        [.. schema.Members().Where(keyword => !Annotations.Contains(keyword.Name))];

    private static string? LoneReference(JsonElement schema) =>
        Constraints(schema) switch
        {
            [{ Name: "$ref" or "ref" } only] => only.Value.Text(),
            [{ Name: "allOf" } only] when only.Value.Items().ToArray() is [var inner] => LoneReference(inner),
            _ => null,
        };

    private static JsonElement First(List<JsonElement> parts, string keyword) =>
        parts
            .Select(part => Keyword(part, keyword))
            .FirstOrDefault(value => value.ValueKind != JsonValueKind.Undefined);

    private static JsonObject Typed(string type) => new() { ["type"] = type };

    private static JsonObject AnyOf(JsonObject[] branches) =>
        branches is [JsonObject only] ? only : new() { ["anyOf"] = new JsonArray(branches) };

    /// <summary>The values that fit all of some schemas.</summary>
    private JsonObject Write(JsonElement[] schemas, int depth)
    {
        JsonObject plain =
            schemas is [var only] && LoneReference(only) is { } reference
                ? Refer(reference)
                : Merge(_parts.Expand(schemas), firstUnion: 0, depth);
        return schemas.Length > 0 && schemas.All(IsNullable) ? AnyOf([plain, Typed("null")]) : plain;
    }

    private JsonObject Refer(string reference)
    {
        if (_names.TryAdd(reference, $"d{_names.Count}"))
        {
            _unwritten.Enqueue(reference);
        }

        return new JsonObject { ["$ref"] = $"#/$defs/{_names[reference]}" };
    }

    /// <param name="parts">Expanded schemas.</param>
    /// <param name="firstUnion">The unions of the parts before this one have been split already.</param>
    /// <param name="depth">How far the writing has gone down.</param>
    private JsonObject Merge(List<JsonElement> parts, int firstUnion, int depth)
    {
        if (depth > MaxDepth || --_nodesLeft < 0)
        {
            return [];
        }

        int union = parts.FindIndex(firstUnion, part => Branches(part).Length > 0);
        if (union >= 0)
        {
            bool isAlone = parts.Sum(part => Constraints(part).Length) == 1;
            return AnyOf([
                .. Branches(parts[union])
                    .Where(branch => branch.ValueKind != JsonValueKind.False)
                    .Select(branch =>
                        isAlone
                            ? Write([branch], depth + 1)
                            : Merge([.. parts, .. _parts.Expand([branch])], union + 1, depth + 1)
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

    private JsonObject WriteObject(List<JsonElement> parts, int depth)
    {
        string[] required =
        [
            .. parts
                .SelectMany(part => part.Member("required").Items())
                .Select(JsonText.Text)
                .OfType<string>()
                .Distinct(),
        ];
        JsonElement[] extras =
        [
            .. parts
                .SelectMany(part =>
                    Keyword(part, "patternProperties")
                        .Members()
                        .Select(pattern => pattern.Value)
                        .Append(Keyword(part, "additionalProperties"))
                )
                .Where(extra => extra.ValueKind is JsonValueKind.Object or JsonValueKind.True),
        ];
        JsonObject WriteExtra() => extras.Length == 0 ? [] : AnyOf([.. extras.Select(extra => Write([extra], depth))]);

        var properties = new JsonObject();
        foreach (
            IGrouping<string, JsonElement> property in parts
                .SelectMany(part => part.Member("properties").Members())
                .GroupBy(member => member.Name, member => member.Value)
        )
        {
            if (property.All(schema => schema.ValueKind != JsonValueKind.False))
            {
                properties[property.Key] = Write([.. property], depth);
            }
        }

        // As in local decoding, an object that declares keys gets no others, unless some rule may call for them.
        bool isOpen =
            properties.Count == 0
            || Bound(parts, "minProperties")?.Value > properties.Count
            || parts.Exists(part =>
                part.Members()
                    .Any(keyword => keyword.Name is "if" or "dependencies" or "dependentRequired" or "dependentSchemas")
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

    private JsonObject WriteArray(List<JsonElement> parts, int depth)
    {
        JsonObject plain = AddCounts(Typed("array"), parts, "minItems", "maxItems");
        (JsonElement[] first, JsonElement rest) = parts
            .Select(Items)
            .FirstOrDefault(items => items.First.Length > 0, ([], default));
        JsonElement[] others =
            first.Length > 0
                ? [rest]
                : [.. parts.Select(part => Items(part).Others).Where(items => items.ValueKind == JsonValueKind.Object)];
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
                .. first
                    .Concat(needsMore || rest.ValueKind == JsonValueKind.Object ? others : [])
                    .Select(item => Write([item], depth)),
            ]);
        }
        else
        {
            plain["prefixItems"] = new JsonArray([.. first.Select(item => Write([item], depth))]);
            if (!_support.HasExactTuples && (needsMore || rest.ValueKind == JsonValueKind.Object))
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
