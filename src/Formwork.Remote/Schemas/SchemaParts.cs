using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Remote.Schemas;

/// <summary>
/// Finds the way around a schema of either dialect, which has already been compiled and so is well formed.
/// </summary>
internal sealed class SchemaParts(JsonElement root)
{
    /// <summary>Past this many subschemas for one value, the rest are left to the check.</summary>
    private const int MaxParts = 256;

    private readonly SchemaReferences _references = new(root);

    public JsonElement Root { get; } = root;

    /// <summary>A keyword by its standard name, or as Gemini's dialect and Google's Python SDK spell it.</summary>
    public static JsonElement Keyword(JsonElement schema, string name) =>
        schema.Member(name) is { ValueKind: not JsonValueKind.Undefined } standard
            ? standard
            : schema.Member(JsonNamingPolicy.SnakeCaseLower.ConvertName(name.TrimStart('$')));

    public static JsonElement[] Branches(JsonElement schema) =>
        [
            .. (
                Keyword(schema, "anyOf") is { ValueKind: JsonValueKind.Array } any ? any : Keyword(schema, "oneOf")
            ).Items(),
        ];

    /// <summary>
    /// The schemas of an array's first items, and the one for the rest, in the spelling of any draft.
    /// </summary>
    public static (JsonElement[] First, JsonElement Others) Items(JsonElement schema) =>
        Keyword(schema, "items") is { ValueKind: JsonValueKind.Array } list
            ? ([.. list.Items()], Keyword(schema, "additionalItems"))
            : ([.. Keyword(schema, "prefixItems").Items()], Keyword(schema, "items"));

    /// <summary>A reference that cannot be followed gives an undefined element, which allows all.</summary>
    public JsonElement Resolve(string reference) => _references.Resolve(reference);

    /// <summary>
    /// Some schemas, with all that their <c>$ref</c> and <c>allOf</c> bring in, and on request their alternatives too.
    /// </summary>
    public List<JsonElement> Expand(IEnumerable<JsonElement> schemas, bool withBranches = false)
    {
        List<JsonElement> parts = [.. schemas];
        HashSet<string> followed = [];
        for (int index = 0; index < Math.Min(parts.Count, MaxParts); index++)
        {
            JsonElement part = parts[index];
            parts.AddRange(
                Keyword(part, "$ref").Text() is { } reference && followed.Add(reference) ? [Resolve(reference)] : []
            );
            parts.AddRange([.. Keyword(part, "allOf").Items(), .. withBranches ? Branches(part) : []]);
        }

        return parts.FindAll(part => part.ValueKind == JsonValueKind.Object);
    }

    /// <summary>The subschemas that may govern the value at a JSON Pointer of an answer, the outermost first.</summary>
    public List<JsonElement> At(string pointer) =>
        JsonPointer
            .Steps(pointer)
            .Aggregate(Expand([Root], withBranches: true), (parents, step) =>
                Expand(parents.SelectMany(parent => Children(parent, step)), withBranches: true)
            );

    private static JsonElement[] Children(JsonElement parent, string step)
    {
        (JsonElement[] first, JsonElement others) = Items(parent);
        JsonElement declared = parent.Member("properties").Member(step);
        JsonElement[] members =
            declared.ValueKind != JsonValueKind.Undefined
                ? [declared]
                :
                [
                    Keyword(parent, "additionalProperties"),
                    .. Keyword(parent, "patternProperties").Members().Select(pattern => pattern.Value),
                ];
        return
        [
            .. members,
            JsonPointer.IndexOf(step) is >= 0 and int index
                ? index < first.Length
                    ? first[index]
                    : others
                : default,
        ];
    }
}
