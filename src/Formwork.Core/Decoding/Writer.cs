using Formwork.Choosing;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Decoding;

/// <summary>
/// Decides one candidate's tokens, by the rules of its kind of answer. One thread may use it at a time.
/// </summary>
internal abstract class Writer
{
    /// <summary>Null until the answer is whole.</summary>
    public FinishReason? Reason { get; protected set; }

    /// <summary>Says so if the answer was steered.</summary>
    public abstract string? Message { get; }

    /// <summary>
    /// The choice among whole options that is under way. While there is one, no single token is chosen.
    /// </summary>
    public Choice? Choice { get; protected set; }

    /// <summary>The tokens that the format makes likely next.</summary>
    public ReadOnlyMemory<int> Expected { get; protected set; }

    /// <summary>How the value under way would go on if it kept to what it was offered.</summary>
    public virtual ReadOnlySpan<byte> Offered => [];

    /// <summary>The values that are not what the model meant to write.</summary>
    public virtual IReadOnlyList<OverruledField> Overruled => [];

    /// <summary>The positions of written tokens whose logits it has yet to <see cref="Review"/>.</summary>
    public virtual ReadOnlyMemory<int> Unreviewed => default;

    /// <summary>Takes the logits of a reading's <see cref="Reading.Earlier"/> tokens.</summary>
    public virtual void Review(in Reading reading, LogitRows logits, Sampler sampler) { }

    /// <summary>Adds a token, and any that follow from it, or finishes.</summary>
    public abstract void Choose(ReadOnlySpan<float> logits, Sampler sampler);

    /// <summary>Goes as far as it can without more logits.</summary>
    public virtual void Advance(Sampler sampler) { }
}
