using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>Text for failure messages.</summary>
internal static class Show
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = 1024,
    };

    public static string Json(JsonNode? node) => node?.ToJsonString(Readable) ?? "null";

    /// <summary>The text in guillemets, with each control or stray byte as ‹hex›.</summary>
    public static string Bytes(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder("«");
        while (!bytes.IsEmpty)
        {
            bool printable =
                Rune.DecodeFromUtf8(bytes, out Rune rune, out int length) == OperationStatus.Done
                && !Rune.IsControl(rune);
            text.Append(printable ? rune.ToString() : $"‹{Convert.ToHexString(bytes[..length])}›");
            bytes = bytes[length..];
        }

        return text.Append('»').ToString();
    }

    public static string Cut(string text, int length = 2000) =>
        text.Length <= length ? text : $"{text[..length]}… ({text.Length:N0} characters)";
}
