using Formwork.Decoding;

namespace Formwork.Scheduling;

/// <summary>
/// Takes batches of tokens and gives logits, remembering several sequences. Only its scheduler's thread calls it.
/// </summary>
internal interface ITokenModel : IDisposable
{
    /// <summary>The most tokens that all sequences together may hold.</summary>
    int ContextSize { get; }

    /// <summary>The most tokens in one batch.</summary>
    int BatchSize { get; }

    /// <summary>The most tokens in one batch that may want logits.</summary>
    int RowLimit => BatchSize;

    /// <summary>
    /// The methods that suit it. Any but <see cref="Methods.ForcedText"/> needs <see cref="Copy"/> and
    /// <see cref="Truncate"/>.
    /// </summary>
    Methods Methods => Methods.None;

    /// <summary>
    /// How many sequences it has beyond <see cref="ModelOptions.Parallel"/>. Whole options need at least one.
    /// </summary>
    int SpareLanes => 0;

    /// <summary>
    /// How many of a sequence's last tokens it is sure to remember one by one: all, a sliding window's worth, or none
    /// where it keeps only a running state. Short of all, each sequence costs memory of its own.
    /// </summary>
    int Reach => int.MaxValue;

    /// <summary>How many tokens all sequences together may hold before that slows each of them noticeably.</summary>
    int RoomyCells => ContextSize;

    /// <summary>
    /// Says which answer an empty sequence is about to hold. A model with weights learns all that it needs from the
    /// tokens.
    /// </summary>
    void Begin(int sequence, AnswerPlan plan, int candidate) { }

    /// <summary>Adds each token to the end of its sequence.</summary>
    /// <param name="batch">The tokens, each sequence's in order.</param>
    /// <param name="isAbandoned">
    /// Turns true once nobody wants the batch. The model may then return with it half done.
    /// </param>
    /// <exception cref="ModelException">The batch could not be computed.</exception>
    void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned);

    /// <summary>
    /// The logits that follow a token of the last batch, by its index there. They last until the next call.
    /// </summary>
    ReadOnlySpan<float> GetLogits(int index);

    /// <summary>Empties a sequence.</summary>
    void Clear(int sequence);

    /// <summary>Makes an empty sequence share the first tokens of another, which then take up room only once.</summary>
    void Copy(int source, int target, int length) => throw new NotSupportedException();

    /// <summary>Keeps only the first tokens of a sequence.</summary>
    void Truncate(int sequence, int length) => throw new NotSupportedException();

    /// <summary>
    /// Whether a sequence could go on after only its first tokens. <see cref="Copy"/> and <see cref="Truncate"/> are
    /// given no other length, but for its whole one.
    /// </summary>
    bool CanResume(int sequence, int length) => true;
}

/// <summary>A token for a sequence, which is numbered from 0.</summary>
internal readonly record struct BatchToken(int Token, int Sequence, int Position, bool WantsLogits);
