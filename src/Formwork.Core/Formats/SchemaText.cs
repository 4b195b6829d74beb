using System.Text;
using System.Text.Json;
using Formwork.Constraints;

namespace Formwork.Formats;

/// <summary>
/// A schema as the model is shown it: JSON without whitespace, without the keywords that tell a model nothing, and with
/// properties in the order in which they will be asked for.
/// </summary>
internal sealed class SchemaText
{
    private const int LongestShortList = 32;

    private readonly StringBuilder _output = new();
    private readonly PropertyOrder _order;

    private SchemaText(PropertyOrder order) => _order = order;

    private Func<JsonProperty, bool> IsLeftOut { get; init; } = _ => false;

    /// <summary>
    /// Whether a list is long enough to confuse a small model, which need not see it if every option is scored.
    /// </summary>
    public static bool IsLongList(int count) => count is > LongestShortList and <= Choosing.OptionList.MaxCount;

    /// <summary>
    /// Takes a schema that <see cref="Write(JsonElement, PropertyOrder)"/> wrote, and leaves out what only Formwork
    /// needs to know.
    /// </summary>
    public static string WriteForModel(JsonElement schema, bool shortensLists)
    {
        var text = new SchemaText(PropertyOrder.Declared)
        {
            IsLeftOut = keyword =>
                keyword.Name == SchemaHints.QuoteKeyword
                || (shortensLists && keyword.Name == "enum" && IsLongList(keyword.Value.Items().Count())),
        };
        text.AppendSchema(schema, name: null);
        return text._output.ToString();
    }

    public static string Write(JsonFormat format) => Write(JsonText.Parse(format.Schema), format.PropertyOrder);

    public static string Write(JsonElement schema, PropertyOrder order)
    {
        var text = new SchemaText(order);
        text.AppendSchema(schema, name: null);
        return text._output.ToString();
    }

    private static bool IsWorthShowing(JsonProperty keyword, string? name) =>
        keyword.Name switch
        {
            "$schema" or "$comment" or "propertyOrdering" or "property_ordering" => false,
            "additionalProperties" or "additional_properties" => keyword.Value.ValueKind != JsonValueKind.False,

            // Pydantic titles every property with its own name.
            "title" => name is null
                || !name.Replace('_', ' ').Equals(keyword.Value.Text(), StringComparison.OrdinalIgnoreCase),
            _ => true,
        };

    private void AppendSchema(JsonElement schema, string? name)
    {
        _ = schema.ValueKind switch
        {
            JsonValueKind.Object => _output.AppendObject(
                schema.Members().Where(keyword => IsWorthShowing(keyword, name) && !IsLeftOut(keyword)),
                keyword => AppendKeyword(schema, keyword)
            ),
            JsonValueKind.Array => _output.AppendArray(schema, item => AppendSchema(item, name: null)),
            _ => _output.AppendJson(schema),
        };
    }

    private void AppendKeyword(JsonElement schema, JsonProperty keyword)
    {
        switch (keyword.Name)
        {
            case "type":
                _output.Append(JsonText.Write(keyword.Value).ToLowerInvariant());
                break;
            case "properties"
            or "patternProperties"
            or "$defs"
            or "defs"
            or "definitions"
            or "dependentSchemas" when keyword.Value.ValueKind == JsonValueKind.Object:
                _output.AppendObject(keyword.Name == "properties" ? InOrder(schema) : keyword.Value.Members(), member =>
                    AppendSchema(member.Value, member.Name)
                );
                break;
            case "items"
            or "prefixItems"
            or "additionalProperties"
            or "anyOf"
            or "any_of"
            or "oneOf"
            or "allOf"
            or "then"
            or "else":
                AppendSchema(keyword.Value, name: null);
                break;
            default:
                _output.AppendJson(keyword.Value);
                break;
        }
    }

    private IEnumerable<JsonProperty> InOrder(JsonElement schema)
    {
        IEnumerable<JsonProperty> properties = schema.Member("properties").Members();
        if (_order is PropertyOrder.Alphabetical or PropertyOrder.RequiredFirst)
        {
            HashSet<string?> first =
                _order == PropertyOrder.RequiredFirst
                    ? [.. schema.Member("required").Items().Select(JsonText.Text)]
                    : [];
            properties = properties
                .OrderBy(property => !first.Contains(property.Name))
                .ThenBy(property => property.Name, StringComparer.Ordinal);
        }

        var places = new Dictionary<string, int>();
        foreach (
            JsonElement name in schema
                .Member("propertyOrdering")
                .Items()
                .Concat(schema.Member("property_ordering").Items())
        )
        {
            places.TryAdd(name.Text() ?? "", places.Count);
        }

        return places.Count == 0
            ? properties
            : properties.OrderBy(property => places.GetValueOrDefault(property.Name, int.MaxValue));
    }
}
