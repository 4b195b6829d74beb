using System.Net;
using System.Net.Sockets;
using Formwork.Server.Files;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.Models;
using Formwork.Server.Runs;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace Formwork.Server;

/// <summary>
/// A listening server. It uses its models and its data folder, but their owner disposes of them, after the server.
/// </summary>
internal sealed class FormworkServer : IAsyncDisposable
{
    /// <summary>
    /// Above the most answers that a model holds by default, so that callers meet a 429 before a closed door.
    /// </summary>
    private const int MaxConnections = 4096;

    /// <summary>How long answers that were cut short get to tell their clients so.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;

    private FormworkServer(WebApplication app) => _app = app;

    /// <summary>Where it listens, without a slash at the end.</summary>
    public string Url => _app.Urls.First();

    public IEnumerable<RouteEndpoint> Routes =>
        _app.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>();

    /// <exception cref="ServerException">The options are wrong, or the address cannot be had.</exception>
    public static async Task<FormworkServer> StartAsync(
        ServerOptions options,
        ServedModels models,
        DataFolder data,
        Action<ILoggingBuilder> addLogging
    )
    {
        options.Check();
        WebApplication app = Build(options, models, data, addLogging);
        try
        {
            await app.StartAsync();
            return new FormworkServer(app);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new ServerException(
                fault.InnerException is AddressInUseException
                    ? $"Port {options.Port} is in use. Stop what listens there, or choose another with {ServerSettings.Port}."
                    : $"Cannot listen on {new IPEndPoint(options.Address, options.Port)}: "
                        + $"{fault.GetBaseException().Message}. Check {ServerSettings.Host} and {ServerSettings.Port}.",
                fault
            );
        }
    }

    /// <summary>
    /// Stops listening, and finishes the answers in hand. Those that outlast the drain time end with an error.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        TimeSpan drainTime = _app.Services.GetRequiredService<ServerOptions>().DrainTime;
        _app.Services.GetRequiredService<Dispatcher>().AbandonAfter(drainTime);
        using var deadline = new CancellationTokenSource(drainTime + Farewell);
        await _app.StopAsync(deadline.Token);
        await _app.Services.GetRequiredService<Runner>().WaitForAllAsync();
        await _app.DisposeAsync();
    }

    private static WebApplication Build(
        ServerOptions options,
        ServedModels models,
        DataFolder data,
        Action<ILoggingBuilder> addLogging
    )
    {
        // The empty builder reads no appsettings.json and no ASPNETCORE_URLS, which could open an address behind the
        // options' back.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxConcurrentConnections = MaxConnections;
                kestrel.Listen(options.Address, options.Port);

                // Whatever reads a body counts it. Kestrel's own limit would cut the connection, and most clients would
                // never see why.
                kestrel.Limits.MaxRequestBodySize = null;
            });

        // The framework's own lines quote the query, where a key may stand.
        addLogging(builder.Logging);
        builder
            .Logging.AddFilter("Microsoft", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Warning);

        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = Timeout.InfiniteTimeSpan)
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddApi(options, models, data)
            .AddRoutingCore()
            .AddCors()
            .AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(
                        GenerationMetrics.MeterName,
                        "Microsoft.AspNetCore.Hosting",
                        "Microsoft.AspNetCore.Server.Kestrel",
                        "System.Runtime"
                    )
                    .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0)
            );

        // Nothing is sent anywhere unless the operator names a collector.
        if (EnvironmentVariable.Read("OTEL_EXPORTER_OTLP_ENDPOINT") is not null)
        {
            builder
                .Services.AddOpenTelemetry()
                .WithTracing(tracing =>
                    tracing.AddSource(Telemetry.Spans.SourceName, "Microsoft.AspNetCore").AddOtlpExporter()
                );
        }

        WebApplication app = builder.Build();
        app.UseMiddleware<ExchangeMiddleware>();
        app.UseMiddleware<BrowserGuard>();
        if (options.AllowedOrigins.Count > 0)
        {
            // The guard has already turned away every origin that is not allowed.
            app.UseCors(policy =>
                policy
                    .SetIsOriginAllowed(_ => true)
                    .AllowAnyMethod()
                    .AllowAnyHeader()
                    .WithExposedHeaders([Warnings.Header, "Retry-After", .. UploadRoutes.ResponseHeaders])
            );
        }

        app.UseRouting();
        app.UseMiddleware<KeyGuard>();
        app.UseRequestDecompression();
        MapRoutes(app);
        return app;
    }

    private static void MapRoutes(WebApplication app)
    {
        Playground.PlaygroundRoutes.Map(app);
        OpenApi.OpenApiRoutes.Map(app);
        app.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], context =>
                context.Response.SendAsync(new { status = "ok" })
            )
            .WithMetadata(KeyGuard.Optional);
        app.MapPrometheusScrapingEndpoint("/metrics");
        app.MapApi(app.Services);
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to whoever started the server.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
