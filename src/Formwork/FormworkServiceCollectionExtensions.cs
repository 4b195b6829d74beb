using Formwork;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds a model to an app's services.</summary>
public static class FormworkServiceCollectionExtensions
{
    /// <summary>
    /// Adds one shared <see cref="FormworkModel"/>, also as the <see cref="IChatClient"/>. It is opened when the host
    /// starts or when it is first asked for, logs to the app's log, and is disposed with the services.
    /// </summary>
    /// <param name="services">The app's services.</param>
    /// <param name="model">The model, as <see cref="FormworkModel.OpenAsync"/> takes it.</param>
    /// <param name="configure">Sets how it is run.</param>
    public static IServiceCollection AddFormwork(
        this IServiceCollection services,
        string model,
        Action<FormworkOptions>? configure = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(model);
        return services
            .AddSingleton(provider => Open(provider, model, configure))
            .AddSingleton<IChatClient>(provider => provider.GetRequiredService<FormworkModel>())
            .AddHostedService<EarlyOpening>();
    }

    // Services are made synchronously.
    private static FormworkModel Open(IServiceProvider provider, string model, Action<FormworkOptions>? configure)
    {
        var options = new FormworkOptions
        {
            Logger = provider.GetService<ILoggerFactory>()?.CreateLogger(nameof(Formwork)),
        };
        configure?.Invoke(options);
        return FormworkModel
            .OpenAsync(model, options, provider.GetService<IHostApplicationLifetime>()?.ApplicationStopping ?? default)
            .GetAwaiter()
            .GetResult();
    }

    /// <summary>A wrong model should stop the app from starting, and not fail its first request.</summary>
    private sealed class EarlyOpening(IServiceProvider provider) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) =>
            Task.Run(provider.GetRequiredService<FormworkModel>, cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
