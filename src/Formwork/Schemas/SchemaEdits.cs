using System.Text.Json.Nodes;

namespace Formwork.Library.Schemas;

/// <summary>Changes to an exported schema that keep what it already says.</summary>
internal static class SchemaEdits
{
    /// <summary>Adds a keyword. One that is already there stays in force.</summary>
    public static void Require(this JsonObject schema, string keyword, JsonNode value)
    {
        if (!schema.TryAdd(keyword, value))
        {
            (schema["allOf"] ??= new JsonArray()).AsArray().Add((JsonNode)new JsonObject { [keyword] = value });
        }
    }

    /// <summary>Adds a line to the description.</summary>
    public static void Describe(this JsonObject schema, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            schema["description"] = schema["description"] is { } before ? $"{before.GetValue<string>()}\n{text}" : text;
        }
    }

    public static bool HasType(this JsonObject schema, string type) =>
        schema["type"] is JsonArray types
            ? types.GetValues<string>().Contains(type)
            : schema["type"]?.GetValue<string>() == type;

    public static void SetType(this JsonObject schema, string type) =>
        schema["type"] = schema.HasType("null") ? new JsonArray(type, "null") : type;

    public static void ForbidNull(this JsonObject schema)
    {
        if (
            schema["type"] is JsonArray types
            && types.GetValues<string>().Where(type => type != "null").ToArray() is [string only]
        )
        {
            schema["type"] = only;
        }
        else if (!schema.ContainsKey("type"))
        {
            schema.Require("not", new JsonObject { ["type"] = "null" });
        }

        (schema["enum"] as JsonArray)?.RemoveAll(value => value is null);
    }
}
