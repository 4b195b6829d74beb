using System.Text;
using Formwork.Looping;
using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>Writes plain text, up to an end token, a closing marker, a stop sequence or the limit.</summary>
internal sealed class PlainWriter(AnswerPlan plan, Transcript written, SamplingState sampling) : Writer
{
    private readonly uint[] _mask = plan.Ending.OpensCall is null
        ? plan.Table.TextMaskWith(plan.Ending.Markers)
        : plan.Table.EveryToken;

    private readonly LoopBreaker _loops = new(plan, written);
    private OverruledField? _loop;

    public bool MetMarker { get; private set; }

    public override string? Message =>
        Reason == FinishReason.MaxTokens
            ? $"The answer was cut off at the limit of {plan.MaxTokens} tokens."
            : OverruledField.Describe(Overruled);

    public override IReadOnlyList<OverruledField> Overruled => _loop is null ? [] : [_loop];

    public override void Choose(ReadOnlySpan<float> logits, Sampler sampler)
    {
        int? opener = written.Tokens.IsEmpty ? plan.Ending.Opener : null;
        int token = sampler.Pick(logits, opener is int marker ? plan.Table.TextMaskWith([marker]) : _mask, sampling);
        bool? opensCall = plan.Ending.OpensCall?.Invoke([.. written.Tokens, token]);
        MetMarker = opensCall ?? plan.Ending.Markers.Contains(token);
        bool isOver =
            plan.Ending.OpensCall is not null ? opensCall is not null
            : opener is not null ? token != opener
            : MetMarker || plan.Table.Vocabulary.IsEndToken(token);
        _loop = isOver ? null : _loops.FindInText(token, Odds.Of(token, logits, _mask, sampler, plan.Table.Vocabulary));
        if (isOver || _loop is not null)
        {
            Reason = FinishReason.Stop;
            return;
        }

        sampling.Record(token);
        written.Append(token, plan.Request.Logprobs is int top ? sampler.Describe(logits, _mask, token, top) : null);
        written.Send(isForced: false);
        MetMarker =
            written.IsStopped
            && plan.Ending.Texts.Any(text => written.Bytes.IndexOf(Encoding.UTF8.GetBytes(text)) >= 0);
        Reason =
            written.IsStopped ? FinishReason.Stop
            : written.Tokens.Length == plan.MaxTokens ? FinishReason.MaxTokens
            : null;
    }
}
