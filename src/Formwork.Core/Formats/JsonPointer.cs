using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Formats;

/// <summary>JSON Pointers, by RFC 6901. A step is a key as it stands, or an index in digits.</summary>
internal static class JsonPointer
{
    public static string Append(string pointer, string step) =>
        $"{pointer}/{step.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal)}";

    public static string Append(string pointer, int index) =>
        string.Create(CultureInfo.InvariantCulture, $"{pointer}/{index}");

    public static IEnumerable<string> Steps(string pointer) =>
        pointer
            .Split('/')
            .Skip(1)
            .Select(step =>
                step.Replace("~1", "/", StringComparison.Ordinal).Replace("~0", "~", StringComparison.Ordinal)
            );

    /// <summary>The index that a step names, or -1.</summary>
    public static int IndexOf(string step) =>
        int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : -1;

    public static bool IsWithin(string pointer, string outer) =>
        pointer.StartsWith(outer, StringComparison.Ordinal)
        && (pointer.Length == outer.Length || pointer[outer.Length] == '/');

    /// <summary>The value at a pointer, or an undefined element.</summary>
    public static JsonElement Follow(JsonElement root, string pointer) =>
        Steps(pointer)
            .Aggregate(root, (parent, step) => parent.ValueKind != JsonValueKind.Array ? parent.Member(step)
                : IndexOf(step) is >= 0 and int index && index < parent.GetArrayLength() ? parent[index]
                : default);

    /// <summary>The value at a pointer, or null.</summary>
    public static JsonNode? Follow(JsonNode root, string pointer) =>
        Steps(pointer)
            .Aggregate((JsonNode?)root, (parent, step) =>
                parent is JsonArray list ? list.ElementAtOrDefault(IndexOf(step)) : (parent as JsonObject)?[step]
            );
}
