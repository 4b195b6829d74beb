using System.Globalization;
using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Formwork.Server.Wire;

/// <summary>The small ways of reading a request and writing a response that every edge shares.</summary>
internal static class Http
{
    public const string JsonType = "application/json; charset=utf-8";

    /// <summary>For JSON that a request held, which may be nested as deep as a body.</summary>
    public static readonly JsonDocumentOptions Deep = new() { MaxDepth = 1024 };

    private static readonly JsonSerializerOptions Options = new()
    {
        MaxDepth = Deep.MaxDepth,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,

        // Responses are never HTML. This still escapes every character that some client takes for a line break.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>One line of JSON, without the fields that are null.</summary>
    public static byte[] Json(object body) => JsonSerializer.SerializeToUtf8Bytes(body, Options);

    public static async Task SendAsync(this HttpResponse response, object body)
    {
        byte[] json = Json(body);
        response.Describe(JsonType);
        response.ContentLength = json.Length;
        await response.BodyWriter.WriteAsync(json);
    }

    /// <summary>Sets the headers that must precede a body.</summary>
    public static void Describe(this HttpResponse response, string contentType)
    {
        response.ContentType = contentType;
        response.Headers.CacheControl = "no-store";
        Exchange.Of(response.HttpContext).Warnings.WriteTo(response.Headers);
    }

    public static string Route(this HttpRequest request, string name) => (string)request.RouteValues[name]!;

    public static string? Header(this HttpRequest request, string name) =>
        request.Headers[name] is [{ Length: > 0 } value, ..] ? value : null;

    /// <summary>A query parameter, which Google takes in camel case and in snake case.</summary>
    public static string? Parameter(this HttpRequest request, string name) =>
        request
            .Query.FirstOrDefault(parameter => WireObject.CamelCase(parameter.Key) == WireObject.CamelCase(name))
            .Value
            is [{ Length: > 0 } value, ..]
            ? value
            : null;

    public static bool Switch(this HttpRequest request, string name) =>
        request.Parameter(name) is { } text
        && (
            bool.TryParse(text, out bool isOn)
                ? isOn
                : throw ApiException.Invalid($"Give true or false, not {ApiException.Quote(text)}.", name)
        );

    /// <summary>Reads a header or a parameter that is a count.</summary>
    public static long? Count(string? text, string name) =>
        text is null ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count) ? count
        : throw ApiException.Invalid($"Give a whole number from 0 up, not {ApiException.Quote(text)}.", name);

    /// <summary>The size of a list's page, and where the last page ended.</summary>
    public static (int Size, long? Token) Page(this HttpRequest request, int usualSize, int maxSize) =>
        (
            Count(request.Parameter("pageSize"), "pageSize") is > 0 and long size
                ? (int)Math.Min(size, maxSize)
                : usualSize,
            Count(request.Parameter("pageToken"), "pageToken")
        );

    /// <summary>The token of the next page, from the items of this one and one more if there is any.</summary>
    public static string? NextPage<T>(List<T> found, int size, Func<T, long> positionOf) =>
        found.Count > size ? positionOf(found[size - 1]).ToString(CultureInfo.InvariantCulture) : null;

    /// <summary>124 random bits, in the only characters that every SDK finds again in a file's URI.</summary>
    public static string NewId() => RandomNumberGenerator.GetString("abcdefghijklmnopqrstuvwxyz0123456789", 24);

    public static string Timestamp(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
}
