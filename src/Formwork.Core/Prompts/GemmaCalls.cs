using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Prompts;

/// <summary>
/// The notation of the format <c>gemma4</c>: keys sorted and bare, and strings between markers. Gemma's template leaves
/// out keywords such as <c>anyOf</c> and <c>minimum</c>, and properties named <c>type</c> or <c>description</c>. They
/// are shown here, since they bind.
/// </summary>
internal static class GemmaCalls
{
    private static readonly TurnFrame Quotes = new(["<|\"|>"], ["<|\"|>"]);

    /// <summary>
    /// The marker with which the model hands over after its last call. Its turn goes on after the results.
    /// </summary>
    public const string Handover = "<|tool_response>";

    private const string Marker = "<|tool_call>";

    public static CallCues Cues { get; } = new(Marker, Marker, NameEnding: "{");

    public static void Declare(PromptWriter prompt, IReadOnlyList<FunctionDeclaration> functions)
    {
        foreach (FunctionDeclaration function in functions)
        {
            prompt
                .Own("<|tool>", "declaration:")
                .Text(function.Name)
                .Own("{description:")
                .Framed(Quotes, function.Description ?? "");
            if (function.Parameters is { } parameters)
            {
                Write(prompt.Own(",parameters:"), JsonText.Parse(SchemaText.Write(parameters)), isSchema: true);
            }

            if (function.ResponseSchema is { } result)
            {
                Write(
                    prompt.Own(",response:"),
                    JsonText.Parse(SchemaText.Write(new JsonFormat(result))),
                    isSchema: true
                );
            }

            prompt.Own("}", "<tool|>");
        }
    }

    public static void OpenCall(PromptWriter prompt) => prompt.Own(Marker, "call:");

    public static void CloseCall(PromptWriter prompt, string arguments) =>
        Write(prompt, JsonText.Parse(arguments), isSchema: false).Own("<tool_call|>");

    public static void WriteResults(PromptWriter prompt, IReadOnlyList<FunctionResult> results)
    {
        foreach (FunctionResult result in results)
        {
            prompt.Own(Handover, "response:").Text(result.Name ?? "");
            _ = JsonText.TryParse(result.Content) is { ValueKind: JsonValueKind.Object } fields
                ? Write(prompt, fields, isSchema: false)
                : prompt.Own("{value:").Framed(Quotes, result.Content).Own("}");
            prompt.Own("<tool_response|>");
        }
    }

    private static PromptWriter Write(PromptWriter prompt, JsonElement value, bool isSchema, bool isType = false)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                prompt.Own("{");
                foreach (
                    (int index, JsonProperty member) in value
                        .Members()
                        .OrderBy(member => member.Name.ToLowerInvariant(), StringComparer.Ordinal)
                        .Index()
                )
                {
                    bool holdsSchemas =
                        isSchema && member.Name is not ("enum" or "const" or "default" or "examples" or "example");
                    Write(
                        prompt.Own(index > 0 ? "," : "").Text(member.Name).Own(":"),
                        member.Value,
                        holdsSchemas,
                        isType: isSchema && member.Name == "type"
                    );
                }

                return prompt.Own("}");
            case JsonValueKind.Array:
                prompt.Own("[");
                foreach ((int index, JsonElement item) in value.Items().Index())
                {
                    Write(prompt.Own(index > 0 ? "," : ""), item, isSchema, isType);
                }

                return prompt.Own("]");
            case JsonValueKind.String:
                return prompt.Framed(Quotes, isType ? value.GetString()!.ToUpperInvariant() : value.GetString()!);
            default:
                return prompt.Text(value.GetRawText());
        }
    }
}
