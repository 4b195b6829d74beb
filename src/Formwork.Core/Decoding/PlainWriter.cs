using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>Writes plain text, up to an end token, a closing marker, a stop sequence or the limit.</summary>
internal sealed class PlainWriter(AnswerPlan plan, Transcript written, SamplingState sampling) : Writer
{
    private readonly uint[] _mask = plan.Table.TextMaskWith(plan.ClosingMarker);

    public bool MetMarker { get; private set; }

    public override string? Message =>
        Reason == FinishReason.MaxTokens ? $"The answer was cut off at the limit of {plan.MaxTokens} tokens." : null;

    public override void Choose(ReadOnlySpan<float> logits, Sampler sampler)
    {
        int token = sampler.Pick(logits, _mask, sampling);
        MetMarker = token == plan.ClosingMarker;
        if (MetMarker || plan.Table.Vocabulary.IsEndToken(token))
        {
            Reason = FinishReason.Stop;
            return;
        }

        sampling.Record(token);
        written.Append(token, plan.Request.Logprobs is int top ? sampler.Describe(logits, _mask, token, top) : null);
        written.Send(isForced: false);
        Reason =
            written.IsStopped ? FinishReason.Stop
            : written.Tokens.Length == plan.MaxTokens ? FinishReason.MaxTokens
            : null;
    }
}
