using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Schemas;

namespace Formwork.Extraction.Tests;

/// <summary>
/// A model that knows a document's right answer, and gives the part of it that its schema asks for and its text has.
/// </summary>
internal static class SureModel
{
    public static FakeModel Knowing(string truth, int contextSize = 100_000, string name = "sure") =>
        new(_ => "", contextSize)
        {
            Model = new ModelInfo(name, contextSize),
            Answer = request =>
                Keep(
                    JsonNode.Parse(truth),
                    ResolvedSchema.Read((JsonFormat)request.Format).Answer,
                    request.Messages[^1].Text
                )
                    ?.ToJsonString()
                ?? "null",
        };

    private static JsonNode? Keep(JsonNode? truth, ValueSchema schema, string text) =>
        truth switch
        {
            JsonObject members => new JsonObject(
                schema
                    .PropertyNames.Where(members.ContainsKey)
                    .Select(name => KeyValuePair.Create(name, Keep(members[name], schema.Member(name), text)))
            ),
            JsonArray items => new JsonArray([
                .. items
                    .Select(item => Keep(item, schema.Item(0), text))
                    .Where(item => item is not null && IsWhole(item)),
            ]),
            _ => truth is not null && text.Contains(truth.ToString(), StringComparison.Ordinal)
                ? truth.DeepClone()
                : null,
        };

    /// <summary>A row counts if all of it was shown, and an item with rows of its own if any of them was.</summary>
    private static bool IsWhole(JsonNode item) =>
        item is not JsonObject members
        || (
            members.Any(member => member.Value?.GetValueKind() == JsonValueKind.Array)
                ? members.Any(member => member.Value is JsonArray { Count: > 0 })
                : members.All(member => member.Value is not null)
        );
}
