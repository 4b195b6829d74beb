using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Schemas;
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
            (parameters, result) = (Simplify(function.Parameters ?? new JsonFormat(NoParameters)), null);
        }

        return $"{{\"type\":\"function\",\"function\":{{\"name\":{JsonText.Quote(function.Name)}"
            + (description is null ? "" : $",\"description\":{JsonText.Quote(description)}")
            + $",\"parameters\":{parameters}{(result is null ? "" : $",\"response\":{result}")}}}}}";
    }

    private static string Simplify(JsonFormat parameters)
    {
        ValueSchema schema = ResolvedSchema.Read(parameters).Answer;
        var properties = new JsonObject();
        foreach (string name in schema.PropertyNames)
        {
            IReadOnlyList<Subschema> parts = schema.Member(name).Parts;
            properties[name] = new JsonObject
            {
                ["type"] = parts.SelectMany(part => part.Types).FirstOrDefault(type => type != "null", "object"),
                ["description"] = parts.Select(part => part["description"].Text()).OfType<string>().FirstOrDefault(""),
            };
        }

        JsonArray required =
        [
            .. Subschema
                .Expand([schema.Sole])
                .SelectMany(part => part.Required)
                .Distinct()
                .Select(name => JsonValue.Create(name)),
        ];
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = required,
        }.ToJsonString();
    }
}
