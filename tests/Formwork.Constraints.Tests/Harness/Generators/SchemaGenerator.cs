using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// Small random schemas that combine every keyword. One in five is draft 7, and the rest are 2020-12.
/// </summary>
internal sealed class SchemaGenerator
{
    public const string RootId = "https://example.com/root";

    private const int Definitions = 2;
    private static readonly string[] Types = ["null", "boolean", "integer", "number", "string", "array", "object"];

    // These mean the same to ECMA-262 and to .NET, which JsonSchema.Net uses.
    private static readonly string[] Patterns =
    [
        "^a",
        "b$",
        "a",
        "^[a-c]+$",
        "^[a-c]{2}$",
        "^(ab)*$",
        "[0-9]",
        "^[^a]*$",
        "^(a|bc?)$",
        "^.{1,3}$",
        "^(?!ab)",
        "^(?=.*b)a",
        "é",
        "^$",
        "^x[0-9]+$",
    ];

    private readonly Random _random;
    private readonly ValueGenerator _values;
    private readonly bool _draft7;
    private readonly bool _hasReferences;

    private SchemaGenerator(int seed)
    {
        _random = new Random(seed);
        _values = new ValueGenerator(_random);
        _draft7 = _random.Chance(0.2);
        _hasReferences = _random.Chance(0.3);
    }

    public static string Generate(int seed) => Show.Json(new SchemaGenerator(seed).Root());

    private JsonObject Root()
    {
        JsonObject root = Keywords(
            new Place(
                _random.Next(1, 4),
                _random.Pick("object", "object", "array", "array", "string", "number", null),
                Definitions
            )
        );
        if (_draft7)
        {
            root["$schema"] = "http://json-schema.org/draft-07/schema#";
        }

        if (_hasReferences)
        {
            var definitions = new JsonObject();
            root[_draft7 ? "definitions" : "$defs"] = definitions;
            for (int index = 0; index < Definitions; index++)
            {
                definitions[$"d{index}"] = Keywords(new Place(1, null, index));
            }

            if (!_draft7)
            {
                root["$id"] = RootId;
                root["$dynamicAnchor"] = "top";
                definitions["d0"]!["$anchor"] = "first";
            }
        }

        return root;
    }

    private JsonNode Schema(Place place) => _random.Chance(0.08) ? _random.Chance(0.6) : Keywords(place);

    /// <summary>A schema for a part of the value, from where any reference is safe.</summary>
    private JsonNode Child(Place parent) => Schema(new Place(parent.Depth - 1, null, int.MaxValue));

    /// <summary>A schema for the same value.</summary>
    private JsonNode Sibling(Place place) => Schema(place with { Depth = place.Depth - 1 });

    private JsonObject Keywords(Place place)
    {
        var schema = new JsonObject();
        bool inherited = place.Type is not null;
        place = place with
        {
            Type = place.Type
                ?? _random.Pick(
                    "string",
                    "number",
                    "integer",
                    place.Depth > 0 ? "object" : "string",
                    place.Depth > 0 ? "array" : "boolean"
                ),
        };
        if (_random.Chance(inherited ? 0.4 : 0.7))
        {
            schema["type"] = _random.Chance(0.8)
                ? place.Type
                : Names(_random.Several(1, 2, () => _random.Pick(Types)).Append(place.Type));
        }

        for (int count = _random.Next(1, place.Depth > 0 ? 5 : 3); count > 0; count--)
        {
            Action<JsonObject, Place> add = _random.Next(100) switch
            {
                < 6 => AddValues,
                < 14 when _hasReferences => AddReference,
                < 36 when place.Depth > 0 => AddLogic,
                _ when place.Type == "object" => AddObjectKeyword,
                _ when place.Type == "array" => AddArrayKeyword,
                _ when place.Type == "string" => AddStringKeyword,
                _ => AddNumberKeyword,
            };
            add(schema, place);
        }

        return schema;
    }

    private void AddValues(JsonObject schema, Place place)
    {
        if (_random.Chance(0.3))
        {
            schema["const"] = _values.Value(2);
        }
        else
        {
            schema["enum"] = new JsonArray([.. _random.Several(2, 7, () => _values.Value(2)).DistinctBy(Show.Json)]);
        }
    }

    private void AddReference(JsonObject schema, Place place)
    {
        int target = _random.Next(Math.Min(place.Reachable, Definitions + 1));
        if (place.Reachable == 0)
        {
            return;
        }

        if (_draft7)
        {
            // JsonSchema.Net heeds the siblings of a $ref, which draft 7 ignores.
            schema["allOf"] = new JsonArray(
                new JsonObject { ["$ref"] = target == Definitions ? "#" : $"#/definitions/d{target}" }
            );
        }
        else if (target == Definitions)
        {
            bool dynamic = _random.Chance(0.3);
            schema[dynamic ? "$dynamicRef" : "$ref"] = dynamic ? "#top" : "#";
        }
        else
        {
            schema["$ref"] =
                target == 0 && _random.Chance(0.5) ? "#first" : $"{_random.Pick("", "", "root")}#/$defs/d{target}";
        }
    }

    private void AddLogic(JsonObject schema, Place place)
    {
        string keyword = _random.Pick("allOf", "anyOf", "anyOf", "oneOf", "oneOf", "not", "if");
        schema[keyword] = keyword is "not" or "if"
            ? Sibling(place)
            : new JsonArray(
                _random.Several(1, 3, () => Sibling(_random.Chance(0.2) ? place with { Type = null } : place))
            );
        foreach (
            string branch in keyword == "if"
                ? _random.Pick<string[]>(["then"], ["else"], ["then", "else"], ["then", "else"], [])
                : []
        )
        {
            schema[branch] = Sibling(place);
        }
    }

    private void AddObjectKeyword(JsonObject schema, Place place)
    {
        (string keyword, JsonNode value) = _random.Next(14) switch
        {
            < 4 => ("properties", Map(3, _values.Key, () => Child(place))),
            < 6 => ("required", Keys()),
            6 => ("additionalProperties", Rest(place)),
            7 => ("patternProperties", Map(2, () => _random.Pick(Patterns), () => Child(place))),
            8 => ("propertyNames", Schema(new Place(Math.Min(place.Depth - 1, 1), "string", int.MaxValue))),
            9 => ("minProperties", _random.Next(4)),
            10 => ("maxProperties", _random.Next(4)),
            11 when place.Depth > 0 => (
                _draft7 ? "dependencies" : "dependentSchemas",
                Map(2, _values.Key, () => Sibling(place))
            ),
            12 when !_draft7 => ("unevaluatedProperties", Rest(place)),
            _ => (_draft7 ? "dependencies" : "dependentRequired", (JsonNode)Map(2, _values.Key, Keys)),
        };
        schema[keyword] = value;
    }

    private void AddArrayKeyword(JsonObject schema, Place place)
    {
        (string keyword, JsonNode value) = _random.Next(12) switch
        {
            < 3 => ("items", Child(place)),
            < 5 => (_draft7 ? "items" : "prefixItems", new JsonArray(_random.Several(1, 3, () => Child(place)))),
            5 => ("minItems", _random.Next(4)),
            6 => ("maxItems", _random.Next(5)),
            < 9 => ("uniqueItems", _random.Chance(0.9)),
            < 11 => ("contains", Child(place)),
            _ => (_draft7 ? "additionalItems" : "unevaluatedItems", Rest(place)),
        };
        schema[keyword] = value;
        foreach (
            string count in keyword == "contains" && !_draft7
                ? _random.Pick<string[]>([], ["minContains"], ["maxContains"], ["minContains", "maxContains"])
                : []
        )
        {
            schema[count] = _random.Next(3);
        }
    }

    private void AddStringKeyword(JsonObject schema, Place place)
    {
        (string keyword, JsonNode value) = _random.Next(10) switch
        {
            < 4 => ("pattern", _random.Pick(Patterns)),
            < 6 => ("minLength", _random.Next(4)),
            < 9 => ("maxLength", _random.Pick(0, 1, 2, 3, 4, 10)),
            _ => ("format", (JsonNode)_random.Pick("date", "ipv4", "uuid")),
        };
        schema[keyword] = value;
    }

    private void AddNumberKeyword(JsonObject schema, Place place)
    {
        string keyword = _random.Pick("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf");
        schema[keyword] =
            keyword == "multipleOf" ? _random.Pick(1, 2, 3, 5, 10, 0.5m, 0.1m, 0.25m, 1.5m) : _values.Number();
    }

    private JsonNode Rest(Place place) => _random.Chance(0.5) ? false : Child(place);

    private JsonArray Keys() => Names(_random.Several(1, 2, _values.Key));

    private static JsonArray Names(IEnumerable<string?> names) => [.. names.Distinct().Select(name => (JsonNode?)name)];

    private JsonObject Map(int most, Func<string> key, Func<JsonNode?> value) =>
        new(_random.Several(1, most, key).Distinct().Select(name => KeyValuePair.Create(name, value())));

    /// <summary>Where a schema is being made.</summary>
    /// <param name="Depth">How many more levels may nest.</param>
    /// <param name="Type">The type that its keywords should speak of, so that branches overlap.</param>
    /// <param name="Reachable">
    /// How many of the definitions, and then the root, it can name without looping on one value.
    /// </param>
    private readonly record struct Place(int Depth, string? Type, int Reachable);
}
