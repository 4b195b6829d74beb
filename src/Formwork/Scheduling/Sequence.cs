using Formwork.Decoding;

namespace Formwork.Scheduling;

/// <summary>A prompt and its growing answer, and how much of them the model holds.</summary>
internal sealed class Sequence(Answer answer, CancellationToken cancellationToken)
{
    /// <summary>Room to grow that a sequence needs to be let in, so that it is not put out again a few tokens later.</summary>
    private const int Headroom = 64;

    public Answer Answer => answer;

    public bool IsCancelled => cancellationToken.IsCancellationRequested;

    /// <summary>Its number on the model, while it runs.</summary>
    public int Slot { get; set; }

    /// <summary>How many of its tokens the model holds.</summary>
    public int Evaluated { get; set; }

    /// <summary>The index of its last token in the current batch, or null if the batch does not reach that token.</summary>
    public int? LogitsIndex { get; set; }

    public int Length => answer.Plan.Prompt.Length + answer.Tokens.Length;

    public int Pending => Length - Evaluated;

    public int LengthWithHeadroom => Math.Min(Length + Headroom, answer.Plan.Prompt.Length + answer.Plan.MaxTokens);

    public int this[int position]
    {
        get
        {
            int[] prompt = answer.Plan.Prompt;
            return position < prompt.Length ? prompt[position] : answer.Tokens[position - prompt.Length];
        }
    }
}
