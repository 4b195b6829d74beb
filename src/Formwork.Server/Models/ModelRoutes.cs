using System.Globalization;
using Formwork.Server.Wire;

namespace Formwork.Server.Models;

/// <summary>
/// Lists and gets models. Under <c>/v1</c> Google's route and OpenAI's are the same, so one body has the fields of
/// both.
/// </summary>
internal sealed class ModelRoutes(ServedModels models, ServerOptions options)
{
    private const string Version = "001";

    private static readonly string[] Methods =
    [
        "generateContent",
        "countTokens",
        "createCachedContent",
        "batchGenerateContent",
    ];

    private static readonly string[] EmbeddingMethods = ["embedContent", "asyncBatchEmbedContent"];

    private readonly long _started = options.Clock.GetUtcNow().ToUnixTimeSeconds();

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (string prefix in ApiForm.Gemini.Prefixes.Union(ApiForm.OpenAI.Prefixes))
        {
            bool forGemini = ApiForm.Gemini.Prefixes.Contains(prefix);
            bool forOpenAI = ApiForm.OpenAI.Prefixes.Contains(prefix);
            routes.MapGet($"{prefix}/models", context =>
                context.Response.SendAsync(List(context.Request, forGemini, forOpenAI))
            );
            routes.MapGet($"{prefix}/models/{{model}}", context =>
                context.Response.SendAsync(
                    models.NamesEmbedder(context.Request.Route("model"))
                    && !models.All.Any(model => model.Name == context.Request.Route("model"))
                        ? DescribeEmbedder(forGemini, forOpenAI).Single()
                        : Describe(Find(context.Request), forGemini, forOpenAI)
                )
            );
        }

        foreach (RouteGroupBuilder group in ApiForm.Vertex.Groups(routes, "/publishers/google/models"))
        {
            group.MapGet("", context => context.Response.SendAsync(ListForVertex(context.Request)));
            group.MapGet("/{model}", context => context.Response.SendAsync(DescribeForVertex(Find(context.Request))));
        }
    }

    private static object DescribeForVertex(ServedModel model) =>
        new
        {
            name = $"publishers/google/models/{model.Name}",
            versionId = Version,
            displayName = model.Generator.Model.Name,
        };

    private ServedModel Find(HttpRequest request) => models.Find(request.Route("model"));

    private object List(HttpRequest request, bool forGemini, bool forOpenAI)
    {
        (IEnumerable<ServedModel> page, string? next) = Page(request);
        return new
        {
            models = forGemini
                ? page.Select(model => Describe(model, forGemini: true, forOpenAI: false))
                    .Concat(DescribeEmbedder(forGemini: true, forOpenAI: false).Where(_ => next is null))
                : null,
            nextPageToken = forGemini ? next : null,
            @object = forOpenAI ? "list" : null,
            data = forOpenAI
                ? models
                    .All.Select(model => Describe(model, forGemini: false, forOpenAI: true))
                    .Concat(DescribeEmbedder(forGemini: false, forOpenAI: true))
                : null,
        };
    }

    private object ListForVertex(HttpRequest request)
    {
        (IEnumerable<ServedModel> page, string? next) = Page(request);
        return new { publisherModels = page.Select(DescribeForVertex), nextPageToken = next };
    }

    private (IEnumerable<ServedModel> Models, string? Next) Page(HttpRequest request)
    {
        (int size, long? token) = request.Page(usualSize: 50, maxSize: 1000);
        int start = (int)Math.Min(token ?? 0, models.All.Count);
        return (
            models.All.Skip(start).Take(size),
            start + size < models.All.Count ? (start + size).ToString(CultureInfo.InvariantCulture) : null
        );
    }

    private Dictionary<string, object> Describe(ServedModel model, bool forGemini, bool forOpenAI)
    {
        ModelInfo real = model.Generator.Model;
        Dictionary<string, object> fields = !forGemini
            ? []
            : new()
            {
                ["name"] = $"models/{model.Name}",
                ["baseModelId"] = real.Name,
                ["version"] = Version,
                ["displayName"] = real.Name,
                ["description"] =
                    $"{real.Name}, served by Formwork. A prompt and its answer share {real.ContextSize} tokens.",
                ["inputTokenLimit"] = real.ContextSize,
                ["outputTokenLimit"] = real.ContextSize,
                ["supportedGenerationMethods"] = Methods,
                ["temperature"] = real.Sampling?.Temperature ?? SamplingOptions.DefaultTemperature,
                ["maxTemperature"] = SamplingOptions.MaxTemperature,
                ["topP"] = real.Sampling?.TopP ?? SamplingOptions.DefaultTopP,
                ["topK"] = real.Sampling?.TopK ?? SamplingOptions.DefaultTopK,
                ["thinking"] = true,
            };
        return WithOpenAIFields(fields, model.Name, forOpenAI);
    }

    /// <summary>Nothing if there is no embedding model.</summary>
    private IEnumerable<Dictionary<string, object>> DescribeEmbedder(bool forGemini, bool forOpenAI)
    {
        if (models.Embedder is { } model)
        {
            Dictionary<string, object> fields = !forGemini
                ? []
                : new()
                {
                    ["name"] = $"models/{model.Name}",
                    ["version"] = Version,
                    ["displayName"] = model.Name,
                    ["description"] =
                        $"{model.Name}, served by Formwork. Its vectors have {model.Dimensions} dimensions.",
                    ["inputTokenLimit"] = model.ContextSize,
                    ["supportedGenerationMethods"] = EmbeddingMethods,
                };
            yield return WithOpenAIFields(fields, model.Name, forOpenAI);
        }
    }

    private Dictionary<string, object> WithOpenAIFields(Dictionary<string, object> fields, string name, bool forOpenAI)
    {
        if (forOpenAI)
        {
            fields["id"] = name;
            fields["object"] = "model";
            fields["created"] = _started;
            fields["owned_by"] = "formwork";
        }

        return fields;
    }
}
