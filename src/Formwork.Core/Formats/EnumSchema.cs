using System.Text;
using System.Text.Json;
using Formwork.Constraints;

namespace Formwork.Formats;

/// <summary>Finds the values that a schema allows as a bare answer.</summary>
internal static class EnumSchema
{
    /// <summary>
    /// Every string, number and boolean that an <c>enum</c> or <c>const</c> anywhere in the schema lists and its
    /// grammar accepts. So references, unions and further limits count without being understood here.
    /// </summary>
    public static string[] Values(JsonElement schema, Grammar grammar) =>
        [
            .. Listed(schema)
                .Where(value => IsAllowed(value, grammar))
                .Select(value => value.Text() ?? value.GetRawText()),
        ];

    private static IEnumerable<JsonElement> Listed(JsonElement value) =>
        value
            .Items()
            .SelectMany(Listed)
            .Concat(
                value
                    .Members()
                    .SelectMany(member =>
                        member.Name switch
                        {
                            "enum" => member.Value.Items(),
                            "const" => [member.Value],
                            _ => Listed(member.Value),
                        }
                    )
            );

    private static bool IsAllowed(JsonElement value, Grammar grammar) =>
        value.ValueKind switch
        {
            JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.Null => false,

            // Gemini's dialect lists the values of a numeric enum as strings.
            JsonValueKind.String
                when value.GetString() is ['-' or (>= '0' and <= '9'), ..] number
                    && grammar.Accepts(Encoding.UTF8.GetBytes(number)) => true,
            _ => grammar.Accepts(Encoding.UTF8.GetBytes(JsonText.Write(value))),
        };
}
