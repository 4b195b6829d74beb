using System.Globalization;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Remote.Transport;

/// <summary>An error's body, in the form of any engine or of a proxy before it.</summary>
/// <param name="Message">One short line, without the key.</param>
/// <param name="Code">The HTTP status that it names, as an error in a stream must.</param>
/// <param name="RetryAfter">The wait that it asks for. Gemini sends no header.</param>
internal sealed record ServerError(string Message, int? Code, TimeSpan? RetryAfter)
{
    private const int MaxLength = 400;

    public static bool Is(JsonElement body) =>
        body.Member("error").ValueKind is JsonValueKind.Object or JsonValueKind.String
        || body.Member("object").Text() == "error";

    public static ServerError Read(string body, string? key)
    {
        try
        {
            return Read(JsonElement.Parse(body), key);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return new ServerError(Tidy(body, key), null, null);
        }
    }

    public static ServerError Read(JsonElement body, string? key)
    {
        body = body.Items().DefaultIfEmpty(body).First();
        JsonElement error = body.Member("error") is { ValueKind: JsonValueKind.Object } inner ? inner : body;
        string message = error.Member("message").Text()
            ?? error.Member("error").Text()
            ?? error.Member("detail").Text()
            ?? error.GetRawText();
        string? delay = error
            .Member("details")
            .Items()
            .Select(detail => detail.Member("retryDelay").Text())
            .FirstOrDefault(text => text is not null);
        bool waits =
            double.TryParse(delay.AsSpan().TrimEnd('s'), CultureInfo.InvariantCulture, out double seconds)
            && seconds is >= 0 and < int.MaxValue;
        return new ServerError(
            Tidy(message, key),
            error.Member("code").Whole(),
            waits ? TimeSpan.FromSeconds(seconds) : null
        );
    }

    private static string Tidy(string text, string? key)
    {
        text = key is null ? text : text.Replace(key, "[key]", StringComparison.Ordinal);
        text = string.Concat(
            text.Trim()
                .EnumerateRunes()
                .Take(MaxLength)
                .Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString())
        );
        return text.Length == 0 ? "(nothing)" : text;
    }
}
