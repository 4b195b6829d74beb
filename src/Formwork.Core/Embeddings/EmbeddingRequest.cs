namespace Formwork.Embeddings;

/// <summary>What every edge asks of an embedding model.</summary>
/// <param name="Texts">Each gets a vector.</param>
/// <param name="Dimensions">How many of each vector's numbers are wanted, or null for all.</param>
internal sealed record EmbeddingRequest(IReadOnlyList<string> Texts, int? Dimensions = null)
{
    /// <summary>OpenAI's own limit.</summary>
    public const int MaxTexts = 2048;

    /// <summary>In characters: several times OpenAI's limit of 300,000 tokens.</summary>
    private const int MaxLength = 4_000_000;

    /// <param name="model">The model.</param>
    /// <param name="warn">Hears of each text that was longer than the model's context.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="RequestException">The request cannot be honoured.</exception>
    public async Task<Embedded[]> AnswerAsync(IEmbedder model, Action<string> warn, CancellationToken cancellationToken)
    {
        string? fault =
            Texts.Count > MaxTexts || Texts.Sum(text => (long)text.Length) > MaxLength
                ? $"Give at most {MaxTexts} texts, with at most {MaxLength} characters in all. Send the rest in another request."
            : Texts.TakeWhile(text => text.Length > 0).Count() is int empty && empty < Texts.Count
                ? $"Text {empty} is empty, so it has no meaning to embed. Leave it out."
            : Dimensions < 1 || Dimensions > model.Dimensions
                ? $"The model {model.Name} gives from 1 to {model.Dimensions} dimensions, not {Dimensions}."
            : null;
        Embedded[] vectors = fault is null
            ? await model.EmbedAsync(Texts, cancellationToken).ConfigureAwait(false)
            : throw new RequestException(RequestField.Messages, fault);
        foreach ((int index, Embedded each) in vectors.Index().Where(each => each.Item.Pieces > 1))
        {
            warn(
                $"Text {index} has {each.Tokens} tokens, and the model reads {model.ContextSize} at once, so its "
                    + $"vector is the mean of {each.Pieces} pieces. Shorter texts get sharper vectors."
            );
        }

        return Dimensions is int count
            ? Array.ConvertAll(vectors, each => each with { Vector = Vectors.Normalized(each.Vector.AsSpan(0, count)) })
            : vectors;
    }
}
