namespace Formwork.Extraction;

/// <summary>JSON Pointers, by RFC 6901.</summary>
internal static class Pointer
{
    public static string Append(string pointer, string step) => $"{pointer}/{step.Replace("~", "~0", StringComparison.Ordinal).Replace("/", "~1", StringComparison.Ordinal)}";

    public static string Unescape(string step) => step.Replace("~1", "/", StringComparison.Ordinal).Replace("~0", "~", StringComparison.Ordinal);

    public static bool IsWithin(string pointer, string outer) => pointer.StartsWith(outer, StringComparison.Ordinal) && (pointer.Length == outer.Length || pointer[outer.Length] == '/');

    /// <summary>A pointer as a reader would name the field.</summary>
    public static string Name(string pointer) => pointer.Length == 0 ? "value" : string.Join('.', pointer[1..].Split('/').Select(Unescape));
}
