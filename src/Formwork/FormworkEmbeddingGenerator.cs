using Formwork.Embeddings;
using Formwork.Library.Opening;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.Logging;

namespace Formwork;

/// <summary>An embedding model that runs in this process. Its vectors have a length of 1.</summary>
/// <remarks>Any number of threads may call one at once. Calls fail with a <see cref="FormworkException"/>.</remarks>
public sealed class FormworkEmbeddingGenerator : IEmbeddingGenerator<string, Embedding<float>>
{
    private readonly IEmbedder _model;
    private readonly Reporter _reporter;

    internal FormworkEmbeddingGenerator(IEmbedder model, ILogger? logger) => (_model, _reporter) = (model, new(logger));

    /// <summary>Opens an embedding model.</summary>
    /// <param name="model">A GGUF file, or <c>sample</c> for made-up vectors.</param>
    /// <param name="options">Its <c>Threads</c>, <c>GpuLayers</c> and <c>Logger</c> apply.</param>
    /// <param name="cancellationToken">Stops the opening.</param>
    /// <exception cref="FormworkException">The model cannot be opened.</exception>
    public static async Task<FormworkEmbeddingGenerator> OpenAsync(
        string model,
        FormworkOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(model);
        options ??= new FormworkOptions();
        Task<IEmbedder> opening = Task.Run(
            () => ModelOpener.OpenEmbedder(model, options.ForModel(), cancellationToken),
            cancellationToken
        );
        return new(await TranslateAsync(opening).ConfigureAwait(false), options.Logger);
    }

    /// <inheritdoc/>
    public async Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
        IEnumerable<string> values,
        EmbeddingGenerationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(values);
        var vectors = new List<Embedded>();
        foreach (string[] texts in values.Select(text => text ?? "").Chunk(EmbeddingRequest.MaxTexts))
        {
            Task<Embedded[]> work = new EmbeddingRequest(texts, options?.Dimensions).AnswerAsync(
                _model,
                _reporter.Warn,
                cancellationToken
            );
            vectors.AddRange(await TranslateAsync(work).ConfigureAwait(false));
        }

        int tokens = vectors.Sum(each => each.Tokens);
        return new(vectors.Select(each => new Embedding<float>(each.Vector) { ModelId = _model.Name }))
        {
            Usage = new UsageDetails { InputTokenCount = tokens, TotalTokenCount = tokens },
        };
    }

    /// <summary>Frees the model.</summary>
    public void Dispose() => _model.Dispose();

    object? IEmbeddingGenerator.GetService(Type serviceType, object? serviceKey)
    {
        ArgumentNullException.ThrowIfNull(serviceType);
        return serviceKey is not null ? null
            : serviceType == typeof(EmbeddingGeneratorMetadata)
                ? new EmbeddingGeneratorMetadata(
                    "formwork",
                    defaultModelId: _model.Name,
                    defaultModelDimensions: _model.Dimensions
                )
            : serviceType.IsInstanceOfType(this) ? this
            : null;
    }

    private static async Task<T> TranslateAsync<T>(Task<T> work)
    {
        try
        {
            return await work.ConfigureAwait(false);
        }
        catch (Exception fault) when (Faults.Translate(fault) is { } error)
        {
            throw error;
        }
    }
}
