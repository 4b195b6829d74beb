using Formwork.Decoding;

namespace Formwork.Scheduling;

/// <summary>Takes batches of tokens and gives logits, remembering several sequences. Only its scheduler's thread calls it.</summary>
internal interface ITokenModel : IDisposable
{
    /// <summary>The most tokens that all sequences together may hold.</summary>
    int ContextSize { get; }

    /// <summary>The most tokens in one batch.</summary>
    int BatchSize { get; }

    /// <summary>Says which answer an empty sequence is about to hold. A model with weights learns all that it needs from the tokens.</summary>
    void Begin(int sequence, AnswerPlan plan, int candidate)
    {
    }

    /// <summary>Adds each token to the end of its sequence.</summary>
    /// <param name="batch">The tokens, each sequence's in order.</param>
    /// <param name="isAbandoned">Turns true once nobody wants the batch. The model may then return with it half done.</param>
    /// <exception cref="ModelException">The batch could not be computed.</exception>
    void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned);

    /// <summary>The logits that follow a token of the last batch, by its index there. They last until the next call.</summary>
    ReadOnlySpan<float> GetLogits(int index);

    /// <summary>Empties a sequence.</summary>
    void Clear(int sequence);
}

/// <summary>A token for a sequence, which is numbered from 0 to below <see cref="ModelOptions.Parallel"/>.</summary>
internal readonly record struct BatchToken(int Token, int Sequence, int Position, bool WantsLogits);
