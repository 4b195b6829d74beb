using Formwork.Remote.Engines;
using Formwork.Remote.Transport;

namespace Formwork.Remote;

/// <summary>
/// Opens a model that other servers run. <see cref="Pipeline.Around"/> gives it function calling, and thinking where it
/// has none of its own.
/// </summary>
internal static class RemoteModel
{
    public static bool IsAddress(string name) => RemoteAddress.Starts(name);

    /// <param name="urls">One <see cref="RemoteAddress"/>, or several with commas between them.</param>
    /// <param name="options">
    /// Its limits on answers at once hold for each server. Its context size replaces the one that they report.
    /// </param>
    /// <param name="remote">How they are called.</param>
    /// <param name="cancellationToken">Stops the detection.</param>
    /// <exception cref="ModelException">No server answers, or they do not run the same model.</exception>
    public static async Task<IGenerator> OpenAsync(
        string urls,
        ModelOptions options,
        RemoteOptions remote,
        CancellationToken cancellationToken = default
    )
    {
        options.Check();
        RemoteAddress[] addresses = RemoteAddress.ParseAll(urls);
        Task<ServedModel>[] probes =
        [
            .. addresses.Select(address => Detection.RunAsync(address, remote, cancellationToken)),
        ];
        await ((Task)Task.WhenAll(probes)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellationToken.ThrowIfCancellationRequested();

        ServedModel[] found = [.. probes.Where(probe => probe.IsCompletedSuccessfully).Select(probe => probe.Result)];
        ServedModel first = found.FirstOrDefault() ?? await probes[0].ConfigureAwait(false);
        if (Array.Find(found, other => other.Kind != first.Kind || other.Name != first.Name) is { } odd)
        {
            throw new ModelException(
                $"One URL has {first.Name} on {first.Kind.Name}, and another {odd.Name} on {odd.Kind.Name}. "
                    + "Servers that share the load must run the same."
            );
        }

        foreach (Exception fault in probes.Select(probe => probe.Exception?.InnerException).OfType<Exception>())
        {
            remote.Warn?.Invoke($"{fault.Message} The other servers take its share until it answers.");
        }

        ServedModel model = first with { ContextSize = options.ContextSize ?? found.Min(served => served.ContextSize) };
        var fleet = new Fleet(addresses, options, remote);
        return new RemoteGenerator(model.Kind.Create(fleet, model), remote);
    }
}
