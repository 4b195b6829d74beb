using System.Diagnostics.Metrics;
using System.Security.Claims;
using Formwork.Library.Opening;
using Formwork.Server.Generation;
using Formwork.Server.Models;
using Formwork.Server.Runs;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Hosting;

/// <summary>
/// The API within a user's app. It has services of its own, and its middleware stands only around its own endpoints.
/// </summary>
internal static class EmbeddedApi
{
    /// <exception cref="InvalidOperationException">An option is wrong, or the data folder cannot be used.</exception>
    public static IEndpointConventionBuilder Map(
        IEndpointRouteBuilder endpoints,
        ServedModels models,
        GeminiApiOptions given
    )
    {
        IServiceProvider app = endpoints.ServiceProvider;
        (ServerOptions options, DataFolder data) = Open(
            given,
            app.GetRequiredService<IHostEnvironment>().ApplicationName
        );
        ServiceProvider services = new ServiceCollection()
            .AddSingleton(app.GetRequiredService<ILoggerFactory>())
            .AddSingleton(app.GetRequiredService<IMeterFactory>())
            .AddLogging()
            .AddApi(options, models, data)
            .BuildServiceProvider();
        FollowLifetime(app.GetRequiredService<IHostApplicationLifetime>(), services);

        RouteGroupBuilder group = endpoints.MapGroup("");
        ((IEndpointConventionBuilder)group).Add(endpoint =>
            endpoint.RequestDelegate = Surround(endpoint.RequestDelegate!, services)
        );
        group.MapApi(services);
        return group;
    }

    private static (ServerOptions Options, DataFolder Data) Open(GeminiApiOptions given, string appName)
    {
        var defaults = new ServerOptions();
        ServerOptions options = defaults with
        {
            // Where the app listens, and under which names, is its own affair.
            Address = System.Net.IPAddress.Any,
            Word = Word,
            AllowAnonymous = given.ApiKeys.Count == 0,
            ApiKeys = [.. given.ApiKeys.Select(key => key ?? "")],
            AllowedOrigins = [.. given.AllowedOrigins],
            AllowCode = given.AllowCode,
            DataFolder = given.DataFolder ?? Path.Combine(Path.GetDirectoryName(defaults.DataFolder)!, "apps", appName),
        };
        try
        {
            options.Check();
            return (options, DataFolder.Open(options.DataFolder));
        }
        catch (ServerException fault)
        {
            throw new InvalidOperationException(Word(fault.Message), fault.InnerException);
        }
    }

    private static string Word(string message) => Setting.Word(message, setting => setting == ServerSettings.DataDir
                ? nameof(GeminiApiOptions.DataFolder)
            : setting == ServerSettings.AllowOrigin ? nameof(GeminiApiOptions.AllowedOrigins)
            : setting == ServerSettings.AllowCode ? nameof(GeminiApiOptions.AllowCode)
            : Faults.NameOf(setting));

    private static RequestDelegate Surround(RequestDelegate handler, IServiceProvider services) =>
        new ApplicationBuilder(services)
            .UseMiddleware<ExchangeMiddleware>()
            .UseMiddleware<BrowserGuard>()
            .Use(AdoptAsync)
            .UseMiddleware<KeyGuard>()
            .UseRequestDecompression()
            .Use(_ => handler)
            .Build();

    private static Task AdoptAsync(HttpContext context, RequestDelegate next)
    {
        // Whatever reads a body counts it, and can say why it is refused.
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
        {
            limit.MaxRequestBodySize = null;
        }

        // The app's users must not see each other's files. A key, where there are keys, names the owner instead.
        ClaimsPrincipal user = context.User;
        if (user.Identity is { IsAuthenticated: true } identity)
        {
            Claim? id = user.FindFirst(ClaimTypes.NameIdentifier) ?? user.FindFirst("sub");
            Exchange.Of(context).Owner = $"user:{id?.Issuer}:{id?.Value ?? identity.Name}";
        }

        return next(context);
    }

    private static void FollowLifetime(IHostApplicationLifetime lifetime, ServiceProvider services)
    {
        IHostedService[] workers = [.. services.GetServices<IHostedService>()];
        Dispatcher dispatcher = services.GetRequiredService<Dispatcher>();
        lifetime.ApplicationStarted.Register(() =>
            Task.WaitAll(workers.Select(worker => worker.StartAsync(CancellationToken.None)))
        );
        lifetime.ApplicationStopping.Register(() =>
            dispatcher.AbandonAfter(services.GetRequiredService<ServerOptions>().DrainTime)
        );
        lifetime.ApplicationStopped.Register(() =>
        {
            Task.WaitAll(
                Task.WhenAll(workers.Select(worker => worker.StopAsync(CancellationToken.None))),
                services.GetRequiredService<Runner>().WaitForAllAsync()
            );
            services.GetRequiredService<DataFolder>().Dispose();
            services.Dispose();
        });
    }
}
