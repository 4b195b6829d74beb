using System.Text;
using Formwork.Constraints.Schemas;

namespace Formwork.Formats;

/// <summary>
/// The short form of a schema: <c>name, age int, skills list, level junior|senior: how experienced</c>.
/// </summary>
internal static class FieldList
{
    private static readonly Dictionary<string, (string Type, string Keywords)> Types = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        ["text"] = ("string", ""),
        ["string"] = ("string", ""),
        ["str"] = ("string", ""),
        ["int"] = ("integer", ""),
        ["integer"] = ("integer", ""),
        ["number"] = ("number", ""),
        ["float"] = ("number", ""),
        ["bool"] = ("boolean", ""),
        ["boolean"] = ("boolean", ""),
        ["date"] = ("string", ",\"format\":\"date\""),
        ["email"] = ("string", ",\"format\":\"email\""),
    };

    /// <summary>
    /// An object's schema. Every field is required, so that rows are alike, and may be null or empty, so that nothing
    /// need be made up.
    /// </summary>
    /// <exception cref="FormatException">The list is wrong.</exception>
    public static string ToSchema(string list)
    {
        var properties = new OrderedDictionary<string, string>();
        foreach (string field in Split(list))
        {
            string[] halves = field.Split(':', 2, StringSplitOptions.TrimEntries);
            string[] words = halves[0].Split((char[]?)null, 2, StringSplitOptions.TrimEntries);
            string description = halves is [_, { Length: > 0 } text] ? $"\"description\":{JsonText.Quote(text)}," : "";
            if (
                words[0].Length == 0
                || (halves is [_, var type] && words.Length == 1 && (Types.ContainsKey(type) || type == "list"))
            )
            {
                throw Wrong($"'{field}' is not a name and then a type. What follows a colon is a description.");
            }

            if (
                !properties.TryAdd(
                    words[0],
                    $"{{{description}{Keywords(words.ElementAtOrDefault(1) ?? "text", words[0], isItem: false)}}}"
                )
            )
            {
                throw Wrong($"'{words[0]}' comes twice.");
            }
        }

        return properties.Count == 0
            ? throw Wrong("There is no field.")
            : new StringBuilder("{\"type\":\"object\",\"properties\":{")
                .AppendJoin(',', properties.Select(property => $"{JsonText.Quote(property.Key)}:{property.Value}"))
                .Append("},\"required\":[")
                .AppendJoin(',', properties.Keys.Select(JsonText.Quote))
                .Append("]}")
                .ToString();
    }

    // Where each field has a line, a description may have commas.
    private static string[] Split(string list) =>
        [
            .. list.Split(list.Trim().Contains('\n', StringComparison.Ordinal) ? '\n' : ',')
                .Select(field => field.Trim().TrimEnd(','))
                .Where(field => field.Length > 0),
        ];

    private static string Keywords(string type, string name, bool isItem)
    {
        string TypeKeyword(string json) => isItem ? $"\"type\":\"{json}\"" : $"\"type\":[\"{json}\",\"null\"]";
        if (!isItem && $" {type}".EndsWith(" list", StringComparison.OrdinalIgnoreCase))
        {
            return $"\"type\":\"array\",\"items\":{{{Keywords(type.Length > 4 ? type[..^4].Trim() : "text", name, isItem: true)}}}";
        }

        if (type.Contains('|', StringComparison.Ordinal))
        {
            IEnumerable<string> choices = type.Split(
                    '|',
                    StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
                )
                .Distinct()
                .Select(JsonText.Quote);
            return $"{TypeKeyword("string")},\"enum\":[{string.Join(',', isItem ? choices : choices.Append("null"))}]";
        }

        return Types.TryGetValue(type, out var known)
            ? TypeKeyword(known.Type) + known.Keywords
            : throw Wrong(
                $"'{type}' after '{name}' is not a type.{Spelling.Suggest(type, Types.Keys.Append("list"))} A "
                    + "name has no spaces."
            );
    }

    private static FormatException Wrong(string fault) =>
        new(
            $"{fault} Write as in \"name, age int, skills list, level junior|senior\". "
                + "The types are text, int, number, bool, date, email and list."
        );
}
