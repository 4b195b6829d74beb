using System.Text.Json;
using Formwork.Schemas;

namespace Formwork.Formats;

/// <summary>
/// A schema as the model is shown it: JSON without whitespace, without the keywords that tell a model nothing, and with
/// properties in the order in which they will be asked for. A list of fields would be shorter, but gets worse answers.
/// </summary>
internal static class SchemaText
{
    /// <summary>
    /// False keeps the pattern beside it from the model, where a format or a description says it better.
    /// </summary>
    public const string PatternShownKeyword = "x-pattern-shown";

    private const int LongestShortList = 32;

    /// <summary>
    /// Whether a list is long enough to confuse a small model, which need not see it if every option is scored.
    /// </summary>
    public static bool IsLongList(int count) => count is > LongestShortList and <= Choosing.OptionList.MaxCount;

    public static string Write(JsonFormat format) => Write(ResolvedSchema.Read(format), shortensLists: false);

    /// <param name="schema">The schema.</param>
    /// <param name="shortensLists">Whether to leave out the lists that <see cref="IsLongList"/> names.</param>
    public static string Write(ResolvedSchema schema, bool shortensLists) =>
        new SchemaWriter(schema)
        {
            Tidies = true,
            Keeps = (subschema, keyword) =>
                IsWorthShowing(subschema, keyword)
                && !(shortensLists && keyword.Name == "enum" && IsLongList(keyword.Value.Items().Count())),
        }.Write();

    private static bool IsWorthShowing(Subschema subschema, SchemaKeyword keyword) =>
        keyword.Name switch
        {
            "$schema" or "$comment" or "propertyOrdering" or Subschema.QuoteKeyword => false,
            "x-dialect" or Subschema.ExtractKeyword or PatternShownKeyword => false,
            "pattern" => subschema[PatternShownKeyword].ValueKind != JsonValueKind.False,
            "additionalProperties" => keyword.Value.ValueKind != JsonValueKind.False,

            // Pydantic titles every property with its own name.
            "title" => !subschema
                .Name.Replace('_', ' ')
                .Equals(keyword.Value.Text(), StringComparison.OrdinalIgnoreCase),
            _ => true,
        };
}
