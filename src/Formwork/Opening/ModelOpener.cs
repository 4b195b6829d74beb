using Formwork.Embeddings;
using Formwork.Llama;
using Formwork.ModelStore;
using Formwork.Remote;
using Formwork.Sample;
using Microsoft.Extensions.Logging;

namespace Formwork.Library.Opening;

/// <summary>The one way from what a user calls a model to a generator that can think and call functions.</summary>
internal sealed record ModelOpener(ModelOptions Options, RemoteOptions Remote, IDownloadObserver Downloads)
{
    public ILogger? Logger { get; init; }

    public static ModelKind KindOf(string? name) =>
        SampleModel.Name.Equals(name, StringComparison.OrdinalIgnoreCase) ? ModelKind.Sample
        : name is not null && RemoteModel.IsAddress(name) ? ModelKind.Remote
        : ModelKind.Local;

    /// <summary>Opens an embedding model: a GGUF file, or <c>sample</c>.</summary>
    /// <exception cref="ModelException">The model cannot be opened.</exception>
    public static IEmbedder OpenEmbedder(string name, ModelOptions options, CancellationToken cancellationToken) =>
        KindOf(name) == ModelKind.Sample ? new SampleEmbedder() : LlamaEmbedder.Open(name, options, cancellationToken);

    /// <summary>Finds, downloads and opens a model. A null name takes any local one.</summary>
    /// <returns>The generator, and its GGUF file if it has one.</returns>
    /// <exception cref="ModelStoreException">The model cannot be had.</exception>
    /// <exception cref="ModelException">The model cannot be opened.</exception>
    public async Task<(IGenerator Generator, string? File)> OpenAsync(string? name, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        switch (KindOf(name))
        {
            case ModelKind.Sample:
                return (Pipeline.Around(SampleModel.Open(Options), Logger), null);
            case ModelKind.Remote:
                return (
                    Pipeline.Around(
                        await RemoteModel.OpenAsync(name!, Options, Remote, cancellationToken).ConfigureAwait(false),
                        Logger
                    ),
                    null
                );
        }

        string path = await new ModelFinder(ModelStoreOptions.FromEnvironment(), Downloads)
            .FindAsync(name, cancellationToken)
            .ConfigureAwait(false);
        if (name is null)
        {
            Downloads.Note($"Using {GgufNames.Stem(path)}.");
        }

        if (LlamaModel.FindMemoryShortage(path, Options) is { } shortage)
        {
            Downloads.Note(shortage);
        }

        IGenerator engine;
        try
        {
            engine = await LlamaModel.OpenAsync(path, Options, cancellationToken).ConfigureAwait(false);
        }
        catch (ModelException fault)
            when (Options.Projector is null && fault.Message.Contains($"{Setting.Projector}", StringComparison.Ordinal))
        {
            // Nobody asked for this projector, and text needs none.
            Downloads.Note($"{fault.Message} The model runs without it.");
            engine = await LlamaModel
                .OpenAsync(path, Options with { Projector = Projectors.None }, cancellationToken)
                .ConfigureAwait(false);
        }

        return (Pipeline.Around(engine, Logger), path);
    }
}

internal enum ModelKind
{
    Local,
    Remote,
    Sample,
}
