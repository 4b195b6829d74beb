using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Extraction.Topics;

/// <summary>Writes a subschema so that it stands alone, with what its references name in their places.</summary>
internal static class InlineWriter
{
    private static readonly string[] OfDocument =
    [
        "$defs",
        "defs",
        "definitions",
        "$id",
        "id",
        "$anchor",
        "$schema",
        "$ref",
    ];

    /// <param name="schema">A schema that is <see cref="PlainSchemas.IsFinite"/>.</param>
    /// <param name="addsNull">Whether null is allowed besides its values.</param>
    public static string Write(Subschema schema, bool addsNull) =>
        Append(new StringBuilder(), schema, addsNull).ToString();

    private static StringBuilder Append(StringBuilder output, Subschema schema, bool addsNull = false)
    {
        if (schema.Json.ValueKind != JsonValueKind.Object)
        {
            return output.AppendJson(schema.Json);
        }

        List<SchemaKeyword> keywords = [];
        Subschema? conjunct = null;
        for (Subschema? part = schema; part is not null; part = conjunct is null ? part.Reference : null)
        {
            addsNull |= part.IsNullable;
            keywords.AddRange(
                part.Keywords.Where(keyword =>
                        keyword.Effect != KeywordEffect.None && !OfDocument.Contains(keyword.Name)
                    )
                    .Where(keyword =>
                        keyword.Name != "nullable" && !keywords.Exists(other => other.Name == keyword.Name)
                    )
                    .ToArray()
            );

            // Rules on both sides of a reference could clash if they stood in one object.
            bool hasRules = part.Rules.Any(rule => !OfDocument.Contains(rule.Name));
            conjunct = hasRules || part.Reference?.Json.ValueKind != JsonValueKind.Object ? part.Reference : null;
        }

        int start = output.Append(conjunct is null ? "{" : "{\"allOf\":[{").Length;
        foreach (SchemaKeyword keyword in keywords)
        {
            output.Append(output.Length > start ? "," : "").Append(JsonText.Quote(keyword.Spelling)).Append(':');
            AppendValue(output, keyword.Value, new Queue<Subschema>(keyword.Subschemas));
        }

        if (conjunct is not null)
        {
            Append(output.Append("},"), conjunct).Append(']');
        }

        return output
            .Append(
                !addsNull ? ""
                : output.Length > start ? ",\"nullable\":true"
                : "\"nullable\":true"
            )
            .Append('}');
    }

    /// <summary>A keyword's value, whose subschemas are given in the order in which they are written.</summary>
    private static void AppendValue(StringBuilder output, JsonElement value, Queue<Subschema> subschemas) =>
        _ =
            subschemas.TryPeek(out Subschema? next) && JsonElement.DeepEquals(next.Json, value)
                ? Append(output, subschemas.Dequeue())
                : value.ValueKind switch
                {
                    JsonValueKind.Object => output.AppendObject(value.Members(), member =>
                        AppendValue(output, member.Value, subschemas)
                    ),
                    JsonValueKind.Array => output.AppendArray(value, item => AppendValue(output, item, subschemas)),
                    _ => output.AppendJson(value),
                };
}
