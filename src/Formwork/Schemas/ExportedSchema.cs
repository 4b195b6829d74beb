using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Library.Schemas;

/// <summary>
/// Mends a schema that Microsoft.Extensions.AI has exported from a .NET type, where an answer that fits it could not be
/// read as that type, or where it cannot be compiled at all.
/// </summary>
internal static class ExportedSchema
{
    private const string Draft = "https://json-schema.org/draft/2020-12/schema";

    /// <summary>
    /// Where <c>GetResponseAsync&lt;T&gt;</c> puts a schema that is no object, with its references as they were.
    /// </summary>
    private const string Wrapped = "/properties/data";

    /// <summary>Whether a response format has the marks of the exporter: a type's name, and its draft first.</summary>
    public static bool IsExported(JsonElement schema, string? name) =>
        name is not null
        && schema.Members().FirstOrDefault() is { Value.ValueKind: JsonValueKind.String, Name: "$schema" } first
        && first.Value.Text() == Draft
        && !schema.Members().Any(keyword => keyword.Name is "$id" or "$defs");

    public static string Mend(JsonElement exported)
    {
        string text = exported.GetRawText();
        var schema = ResolvedSchema.Read(new JsonFormat(text));
        bool isWrapped = schema.Root.Properties is [{ Name: "data" } data] && data.Has("$schema");
        JsonNode root = JsonNode.Parse(text, documentOptions: new() { MaxDepth = Typed.Contracts.MaxSchemaDepth })!;
        foreach (Subschema subschema in schema.All.Where(subschema => subschema.Keywords.Count > 0))
        {
            if (JsonPointer.Follow(root, subschema.Pointer) is not JsonObject node)
            {
                continue;
            }

            if (isWrapped && subschema["$ref"].Text() is ['#', .. var pointer] && !IsMoved(subschema, pointer))
            {
                node["$ref"] = $"#{Wrapped}{pointer}";
            }
            else if (TypeOf(subschema) is { } type)
            {
                PlainValues.Narrow(node, type);
            }
        }

        return root.ToJsonString(new JsonSerializerOptions { MaxDepth = Typed.Contracts.MaxSchemaDepth });
    }

    private static bool IsMoved(Subschema subschema, string pointer) =>
        subschema.Reference is not null && JsonPointer.IsWithin(pointer, Wrapped);

    /// <summary>A <see cref="TimeOnly"/> has no offset, which <c>format: time</c> demands.</summary>
    private static Type? TypeOf(Subschema subschema) =>
        (subschema["format"].Text(), subschema["$comment"].Text()) switch
        {
            ("time", _) => typeof(TimeOnly),
            ("date-time", _) => typeof(DateTimeOffset),
            (_, "Represents a System.TimeSpan value.") => typeof(TimeSpan),
            (_, "Represents a version string.") => typeof(Version),
            _ => null,
        };
}
