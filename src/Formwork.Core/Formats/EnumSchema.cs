using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Schemas;

namespace Formwork.Formats;

/// <summary>Finds the values that a schema allows as a bare answer.</summary>
internal static class EnumSchema
{
    /// <summary>
    /// Every string, number and boolean that an <c>enum</c> or <c>const</c> anywhere in the schema lists and its
    /// grammar accepts. So unions, conditions and further limits count without being understood here.
    /// </summary>
    public static string[] Values(ResolvedSchema schema, Grammar grammar) =>
        [
            .. schema
                .Answer.Parts.Union(schema.All)
                .SelectMany(subschema => subschema.Values ?? [])
                .Where(value =>
                    value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.Null)
                    && grammar.Accepts(Encoding.UTF8.GetBytes(JsonText.Write(value)))
                )
                .Select(value => value.Text() ?? value.GetRawText()),
        ];
}
