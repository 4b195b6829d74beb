using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Templates;

namespace Formwork.Prompts.Templated;

/// <summary>Functions as the <c>tools</c> that templates read.</summary>
internal static class TemplateTools
{
    private const string NoParameters = """{"type":"object","properties":{}}""";

    /// <param name="functions">The functions.</param>
    /// <param name="isStrict">
    /// Whether every parameter gets one type and a description, without which some templates fail. The whole schema
    /// then stands in the function's description.
    /// </param>
    public static TemplateValue Of(IReadOnlyList<FunctionDeclaration> functions, bool isStrict) =>
        TemplateValue.List(
            functions.Select(function => TemplateValue.Json(JsonText.Parse(Describe(function, isStrict))))
        );

    private static string Describe(FunctionDeclaration function, bool isStrict)
    {
        string parameters = function.Parameters is null ? NoParameters : SchemaText.Write(function.Parameters);
        string? result = function.ResponseSchema is null
            ? null
            : SchemaText.Write(new JsonFormat(function.ResponseSchema));
        string? description = function.Description;
        if (isStrict)
        {
            description =
                $"{description}\nArguments: {parameters}{(result is null ? "" : $"\nResult: {result}")}".TrimStart();
            (parameters, result) = (Simplify(JsonText.Parse(parameters)), null);
        }

        return $"{{\"type\":\"function\",\"function\":{{\"name\":{JsonText.Quote(function.Name)}"
            + (description is null ? "" : $",\"description\":{JsonText.Quote(description)}")
            + $",\"parameters\":{parameters}{(result is null ? "" : $",\"response\":{result}")}}}}}";
    }

    private static string Simplify(JsonElement schema)
    {
        static string TextOr(JsonElement value, string fallback) =>
            value.ValueKind == JsonValueKind.String ? value.GetString()! : fallback;

        var properties = new JsonObject();
        foreach (JsonProperty property in schema.Member("properties").Members())
        {
            JsonElement type = property.Value.Member("type");
            properties[property.Name] = new JsonObject
            {
                ["type"] = TextOr(type, TextOr(type.Items().FirstOrDefault(), "object")),
                ["description"] = TextOr(property.Value.Member("description"), ""),
            };
        }

        JsonArray required = [.. schema.Member("required").Items().Select(name => JsonValue.Create(TextOr(name, "")))];
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = required,
        }.ToJsonString();
    }
}
