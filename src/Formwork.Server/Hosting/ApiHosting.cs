using Formwork.Server.Anthropic;
using Formwork.Server.Batches;
using Formwork.Server.Caches;
using Formwork.Server.Decisions;
using Formwork.Server.Embeddings;
using Formwork.Server.Files;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Interactions;
using Formwork.Server.Models;
using Formwork.Server.OpenAI;
using Formwork.Server.Responses;
using Formwork.Server.Runs;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Extensions.DependencyInjection;

namespace Formwork.Server.Hosting;

/// <summary>The services and routes of the API, for Formwork's own server and for a user's app alike.</summary>
internal static class ApiHosting
{
    public static IServiceCollection AddApi(
        this IServiceCollection services,
        ServerOptions options,
        ServedModels models,
        DataFolder data
    ) =>
        services
            .AddSingleton(options)
            .AddSingleton(models)
            .AddSingleton(data)
            .AddSingleton<GenerationMetrics>()
            .AddSingleton<Dispatcher>()
            .AddSingleton<BodyReader>()
            .AddSingleton<FileStore>()
            .AddSingleton<RunStore>()
            .AddSingleton<Runner>()
            .AddSingleton<Translator>()
            .AddSingleton<CacheStore>()
            .AddSingleton<BatchStore>()
            .AddSingleton<BatchWorker>()
            .AddSingleton<LineAnswerer>()
            .AddSingleton<GeminiRoutes>()
            .AddSingleton<ChatRoutes>()
            .AddSingleton<ResponseRoutes>()
            .AddSingleton<EmbeddingRoutes>()
            .AddHostedService(provider => provider.GetRequiredService<BatchWorker>())
            .AddHostedService<Sweeper>()
            .AddRequestDecompression();

    public static void MapApi(this IEndpointRouteBuilder routes, IServiceProvider services)
    {
        T Create<T>() => ActivatorUtilities.GetServiceOrCreateInstance<T>(services);

        Create<GeminiRoutes>().Map(routes);
        Create<ModelRoutes>().Map(routes);
        Create<TemplateRoutes>().Map(routes);
        Create<InteractionRoutes>().Map(routes);
        Create<DecisionRoutes>().Map(routes);
        Create<ChatRoutes>().Map(routes);
        Create<ResponseRoutes>().Map(routes);
        Create<MessagesRoutes>().Map(routes);
        Create<EmbeddingRoutes>().Map(routes);
        Create<CacheRoutes>().Map(routes);
        Create<BatchRoutes>().Map(routes);
        Create<OpenAIFileRoutes>().Map(routes);
        Create<FileRoutes>().Map(routes);
        Create<UploadRoutes>().Map(routes);
    }
}
