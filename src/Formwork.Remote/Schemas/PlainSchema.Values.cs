using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Remote.Schemas;

// Types, listed values, strings and numbers.
internal sealed partial class PlainSchema
{
    /// <summary>The type that a keyword suggests where none is stated.</summary>
    private static readonly (string Type, string[] Keywords)[] Hints =
    [
        ("object", ["properties", "required", "additionalProperties", "patternProperties"]),
        ("array", ["items", "prefixItems", "minItems", "maxItems"]),
        ("string", ["pattern", "minLength", "maxLength"]),
        ("number", ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"]),
    ];

    private static string[] TypesOf(List<Subschema> parts)
    {
        string[]? types = null;
        foreach (string[] own in parts.Select(part => part.Types.ToArray()))
        {
            types =
                own.Length == 0 ? types
                : types is null ? own
                : [.. types.Where(type => Allows(own, type)).Union(own.Where(type => Allows(types, type)))];
        }

        return types
            ??
            [
                .. Hints
                    .Where(hint =>
                        hint.Keywords.Any(keyword => First(parts, keyword).ValueKind != JsonValueKind.Undefined)
                    )
                    .Select(hint => hint.Type),
            ];
    }

    private static bool Allows(string[] types, string type) =>
        types.Contains(type) || (type == "integer" && types.Contains("number"));

    /// <summary>
    /// The tightest of the parts' bounds, with its own digits. Gemini's dialect may write one as a string.
    /// </summary>
    private static (double Value, string Digits)? Bound(List<Subschema> parts, string keyword)
    {
        (double Value, string Digits)[] bounds =
        [
            .. parts.Select(part => Number(part[keyword])).OfType<(double, string)>().Order(),
        ];
        return bounds.Length == 0 ? null
            : keyword.Contains("max", StringComparison.OrdinalIgnoreCase) ? bounds[0]
            : bounds[^1];
    }

    private static (double Value, string Digits)? Number(JsonElement value) =>
        (value.ValueKind == JsonValueKind.Number ? value.GetRawText() : value.Text()) is { } digits
        && double.TryParse(digits, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? (
                number,
                value.ValueKind == JsonValueKind.Number ? digits : number.ToString("R", CultureInfo.InvariantCulture)
            )
            : null;

    private static string TypeOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number => Number(value)?.Value % 1 == 0 ? "integer" : "number",
            _ => value.ValueKind.ToString().ToLowerInvariant(),
        };

    /// <summary>An <c>enum</c> or a <c>const</c>, or null if there is neither.</summary>
    private JsonObject? WriteListed(List<Subschema> parts, string[] types)
    {
        IReadOnlyList<JsonElement>? listed = parts
            .Select(part => part.Values)
            .Where(values => values?.Count > 0)
            .MinBy(values => values!.Count);
        bool isTyped = First(parts, "type").ValueKind != JsonValueKind.Undefined && types.Length > 0;

        JsonObject[] groups =
        [
            .. (listed ?? [])
                .Where(value => !isTyped || Allows(types, TypeOf(value)))
                .GroupBy(TypeOf)
                .Select(values =>
                {
                    JsonObject plain = Typed(values.Key);
                    if (
                        values.Key is "string" or "integer" or "number"
                        || (values.Key != "null" && !_support.ListsOnlyTextAndNumbers)
                    )
                    {
                        plain["enum"] = new JsonArray([
                            .. values.Select(value =>
                                JsonNode.Parse(JsonText.Write(value), documentOptions: new() { MaxDepth = 4096 })
                            ),
                        ]);
                    }

                    return plain;
                }),
        ];
        return groups.Length == 0 ? null : AnyOf(groups);
    }

    private JsonObject WriteString(List<Subschema> parts)
    {
        JsonObject plain = AddCounts(Typed("string"), parts, "minLength", "maxLength");
        if (
            _support.Keywords.Contains("pattern")
            && First(parts, "pattern").Text() is { } pattern
            && (_support.TakesAnySchema ? pattern : PlainPattern.From(pattern)) is { } anchored
        )
        {
            plain["pattern"] = anchored;
        }
        else if (
            First(parts, "format").Text()?.Replace("datetime", "date-time", StringComparison.Ordinal) is { } format
            && _support.Formats.Contains(format)
        )
        {
            plain["format"] = format;
        }

        return plain;
    }

    private JsonObject WriteNumber(List<Subschema> parts, string type)
    {
        JsonObject plain = Typed(type);
        foreach (
            (string inclusive, string exclusive, int inward) in new[]
            {
                ("minimum", "exclusiveMinimum", 1),
                ("maximum", "exclusiveMaximum", -1),
            }
        )
        {
            // Draft 4 says with a boolean that the other bound is exclusive.
            var closed = Bound(parts, inclusive);
            var open = First(parts, exclusive).ValueKind == JsonValueKind.True ? closed : Bound(parts, exclusive);
            bool isOpen = open is not null && !(closed?.Value * inward > open.Value.Value * inward);

            // llama.cpp holds an integer's bound in 64 bits.
            if (
                (isOpen ? open : closed) is not { } bound
                || Math.Abs(bound.Value) > 9e18
                || !_support.Keywords.Contains(inclusive)
            )
            {
                continue;
            }

            bool saysOpen = isOpen && _support.Keywords.Contains(exclusive);
            plain[saysOpen ? exclusive : inclusive] =
                isOpen && !saysOpen && type == "integer" && bound.Value % 1 == 0
                    ? (long)bound.Value + inward
                    : JsonNode.Parse(bound.Digits);
        }

        if (_support.Keywords.Contains("multipleOf") && Bound(parts, "multipleOf") is { } divisor)
        {
            plain["multipleOf"] = JsonNode.Parse(divisor.Digits);
        }

        return plain;
    }

    private JsonObject AddCounts(JsonObject plain, List<Subschema> parts, params string[] keywords)
    {
        foreach (string keyword in keywords.Where(_support.Keywords.Contains))
        {
            if (Bound(parts, keyword)?.Value is double count && count <= _support.MaxCount)
            {
                plain[keyword] = (int)count;
            }
        }

        return plain;
    }
}
