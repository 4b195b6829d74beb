using System.Globalization;

namespace Formwork.Server.Wire;

/// <summary>Google's form of an error.</summary>
internal static class ErrorEnvelope
{
    public static Task SendAsync(HttpContext context, ApiException error)
    {
        if (context.Response.HasStarted)
        {
            context.Abort();
            return Task.CompletedTask;
        }

        context.Response.StatusCode = error.Code;
        context.Response.Headers.RetryAfter = Seconds(error.RetryAfter);
        ApiForm? form = context.GetEndpoint()?.Metadata.GetMetadata<ApiForm>();
        return context.Response.SendAsync(
            form == ApiForm.Anthropic
                ? new { type = "error", error = ForAnthropic(error) }
                : Describe(error, forOpenAI: form == ApiForm.OpenAI)
        );
    }

    public static object ForAnthropic(ApiException error) =>
        new
        {
            type = error.Code switch
            {
                403 => "permission_error",
                404 => "not_found_error",
                413 => "request_too_large",
                429 => "rate_limit_error",
                >= 500 => "api_error",
                _ => "invalid_request_error",
            },
            message = error.Message,
        };

    /// <param name="error">What went wrong.</param>
    /// <param name="forOpenAI">Adds the two fields that OpenAI's SDKs show.</param>
    public static object Describe(ApiException error, bool forOpenAI = false) =>
        new
        {
            error = new
            {
                code = error.Code,
                message = error.Message,
                status = error.Status,
                details = Details(error).ToArray() is [_, ..] details ? details : null,
                type = !forOpenAI
                    ? null
                    : error.Code switch
                    {
                        429 => "rate_limit_error",
                        >= 500 => "server_error",
                        _ => "invalid_request_error",
                    },
                param = forOpenAI ? error.Field : null,
            },
        };

    private static IEnumerable<Dictionary<string, object>> Details(ApiException error)
    {
        static Dictionary<string, object> Detail(string type, string name, object value) =>
            new() { ["@type"] = $"type.googleapis.com/google.rpc.{type}", [name] = value };

        if (error.Reason is not null)
        {
            Dictionary<string, object> info = Detail("ErrorInfo", "reason", error.Reason);
            info["domain"] = "formwork";
            info["metadata"] = new { pointer = error.SchemaPointer };
            yield return info;
        }

        if (!string.IsNullOrEmpty(error.Field))
        {
            yield return Detail(
                "BadRequest",
                "fieldViolations",
                new[] { new { field = error.Field, description = error.Message } }
            );
        }

        if (Seconds(error.RetryAfter) is { } seconds)
        {
            yield return Detail("RetryInfo", "retryDelay", $"{seconds}s");
        }
    }

    private static string? Seconds(TimeSpan? time) =>
        time is { } given ? Math.Ceiling(given.TotalSeconds).ToString(CultureInfo.InvariantCulture) : null;
}
