namespace Formwork.Embeddings;

/// <summary>Turns texts into vectors of length 1. Any number of threads may call it at once.</summary>
internal interface IEmbedder : IDisposable
{
    string Name { get; }

    int Dimensions { get; }

    /// <summary>The most tokens that the model reads at once.</summary>
    int ContextSize { get; }

    /// <exception cref="ModelException">The model failed.</exception>
    Task<Embedded[]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellationToken);
}

/// <summary>One text's vector.</summary>
/// <param name="Vector">Its length is 1.</param>
/// <param name="Tokens">How many tokens were read.</param>
/// <param name="Pieces">More than 1 for a text beyond the context, whose vector is the mean of its pieces'.</param>
internal sealed record Embedded(float[] Vector, int Tokens, int Pieces = 1);
