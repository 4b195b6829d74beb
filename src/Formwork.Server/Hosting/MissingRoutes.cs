using Formwork.Server.Wire;

namespace Formwork.Server.Hosting;

/// <summary>
/// Says why a request matched no route, and names the parts of Google's and OpenAI's APIs that are not served.
/// </summary>
internal static class MissingRoutes
{
    private static readonly (string Feature, string[] Segments)[] Unserved =
    [
        ("batch jobs", ["batchGenerateContent", "batches", "batchPredictionJobs"]),
        ("cached content", ["cachedContents"]),
        ("embeddings", ["embedContent", "batchEmbedContents", "asyncBatchEmbedContent", "embeddings"]),
        ("image or video generation, or other predictions", ["predict", "predictLongRunning", "images", "videos"]),
        ("audio", ["audio"]),
        ("tuning", ["tunedModels", "tuningJobs"]),
        ("file search", ["fileSearchStores"]),
        ("the Live API", ["ws"]),
        ("OpenAI's Responses API, only its chat completions", ["responses"]),
    ];

    public static ApiException Explain(HttpContext context)
    {
        HttpRequest request = context.Request;
        string[] segments = request.Path.Value?.Split('/', ':') ?? [];
        if (Unserved.FirstOrDefault(entry => entry.Segments.Intersect(segments).Any()).Feature is { } feature)
        {
            return ApiException.Unsupported($"Formwork does not support {feature} ({request.Method} {request.Path}).");
        }

        return context.Response.StatusCode == StatusCodes.Status405MethodNotAllowed
            ? new ApiException(
                405,
                "INVALID_ARGUMENT",
                $"{request.Path} does not take {request.Method}. Use {context.Response.Headers.Allow}."
            )
            : ApiException.NotFound(
                $"There is no route {request.Method} {request.Path}. "
                    + "To get an answer, POST to /v1beta/models/MODEL:generateContent, "
                    + "/v1beta/interactions or /v1/chat/completions. GET /v1beta/models lists the models."
            );
    }
}
