using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Formwork.Formats;

/// <summary>
/// Writes JSON with no whitespace and only the escapes that JSON needs. System.Text.Json would escape emoji and more.
/// </summary>
internal static class JsonText
{
    /// <summary>No stricter than the engine, which reads every schema first and words the refusals.</summary>
    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = 4096,
    };

    public static JsonElement Parse(string json) => JsonElement.Parse(json.AsSpan().TrimStart('\uFEFF'), Lenient);

    public static JsonElement Parse(ReadOnlySpan<byte> json) => JsonElement.Parse(json, Lenient);

    /// <summary>The text of a string, from the bytes between its quotes.</summary>
    public static string Unescape(ReadOnlySpan<byte> written) => Constraints.Json.JsonSource.Decode(written);

    /// <summary>
    /// Null for a text that is not JSON, is nested deeper than a request's body may be, or has half of a surrogate
    /// pair.
    /// </summary>
    public static JsonElement? TryParse(string json)
    {
        try
        {
            var value = JsonElement.Parse(json, new JsonDocumentOptions { MaxDepth = 512 });
            _ = Write(value);
            return value;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>An object's member, or an undefined element.</summary>
    public static JsonElement Member(this JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out JsonElement member)
            ? member
            : default;

    /// <summary>An object's members, or none.</summary>
    public static IEnumerable<JsonProperty> Members(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? value.EnumerateObject() : [];

    /// <summary>An array's items, or none.</summary>
    public static IEnumerable<JsonElement> Items(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [];

    /// <summary>A string's text, or null.</summary>
    public static string? Text(this JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    public static string Quote(string text) => new StringBuilder().AppendQuoted(text).ToString();

    public static string Write(JsonElement value) => new StringBuilder().AppendJson(value).ToString();

    public static StringBuilder AppendJson(this StringBuilder output, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => output.AppendObject(value.EnumerateObject(), member =>
                output.AppendJson(member.Value)
            ),
            JsonValueKind.Array => output.AppendArray(value, item => output.AppendJson(item)),
            JsonValueKind.String => output.AppendQuoted(value.GetString()!),
            _ => output.Append(value.GetRawText()),
        };

    public static StringBuilder AppendObject(
        this StringBuilder output,
        IEnumerable<JsonProperty> members,
        Action<JsonProperty> appendValue
    )
    {
        int start = output.Append('{').Length;
        foreach (JsonProperty member in members)
        {
            output.Append(output.Length > start ? "," : "").AppendQuoted(member.Name).Append(':');
            appendValue(member);
        }

        return output.Append('}');
    }

    public static StringBuilder AppendArray(
        this StringBuilder output,
        JsonElement array,
        Action<JsonElement> appendItem
    )
    {
        int start = output.Append('[').Length;
        foreach (JsonElement item in array.EnumerateArray())
        {
            output.Append(output.Length > start ? "," : "");
            appendItem(item);
        }

        return output.Append(']');
    }

    private static StringBuilder AppendQuoted(this StringBuilder output, string text)
    {
        output.Append('"');
        foreach (char character in text)
        {
            _ = "\"\\\b\f\n\r\t".IndexOf(character) switch
            {
                >= 0 and int index => output.Append('\\').Append("\"\\bfnrt"[index]),
                _ when character < ' ' => output.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => output.Append(character),
            };
        }

        return output.Append('"');
    }
}
