using Formwork.Server.Wire;

namespace Formwork.Server.Hosting;

/// <summary>
/// Says why a request matched no route, and names the parts of Google's and OpenAI's APIs that are not served.
/// </summary>
internal static class MissingRoutes
{
    private static readonly (string Feature, string[] Segments)[] Unserved =
    [
        ("Vertex's batch jobs, which need Cloud Storage, but it has the Gemini API's batches", ["batchPredictionJobs"]),
        ("image or video generation, or other predictions", ["predict", "predictLongRunning", "images", "videos"]),
        ("audio", ["audio"]),
        ("tuning", ["tunedModels", "tuningJobs"]),
        ("file search", ["fileSearchStores"]),
        ("the Live API", ["ws"]),
        ("OpenAI's conversations or vector stores", ["conversations", "vector_stores"]),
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
                    + "/v1beta/interactions or /v1/chat/completions. GET /openapi.json lists the routes."
            );
    }
}
