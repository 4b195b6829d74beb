using Formwork.Constraints;
using Formwork.Constraints.Masks;
using Formwork.Fields;
using Formwork.Guiding;
using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>
/// Has the model pick one token of a constrained answer, under the grammar, the layout and the rule for quotes.
/// </summary>
internal sealed class TokenPicker(AnswerPlan plan, Transcript written, Matcher matcher, SamplingState sampling)
{
    private readonly QuoteGuard? _quotes = plan.Format.Spans is { } spans ? new(plan.Input, plan.Table, spans) : null;

    /// <summary>Null unless the answer is an extraction.</summary>
    public Guide? Guide { get; } = plan.IsGuided ? new(plan, written) : null;

    /// <summary>Whether bytes that the grammar allows keep every quote a span of the input.</summary>
    public bool KeepsQuotes(ReadOnlySpan<byte> bytes) => _quotes?.Allows(written, bytes, matcher) != false;

    /// <param name="logits">The model's logits, which give way to those that the pick was made by.</param>
    /// <param name="sampler">The sampler, whose mask is left as that of the pick.</param>
    /// <param name="endsValue">Whether the value under way was chosen whole, and must end here.</param>
    /// <exception cref="RequestException">The answer needs a quote, and the input has none that fits.</exception>
    public int Pick(ref ReadOnlySpan<float> logits, Sampler sampler, bool endsValue)
    {
        uint[] mask = sampler.Mask;
        matcher.FillMask(mask);
        if (plan.Methods.HasFlag(Methods.ForcedText) && matcher.Lookahead.ExpectsSpace && !written.IsIndenting)
        {
            Bits.Intersect(mask, plan.Table.AfterOneSpace);
        }

        if (endsValue)
        {
            Bits.Intersect(mask, matcher.IsInString ? plan.Table.QuoteFirst : plan.Table.EndMask(isBare: false));
        }

        if (Guide is not null && !endsValue)
        {
            logits = Guide.Lean(logits, mask, sampler);
        }

        // Most picks keep to the input unaided, so the mask is narrowed to it only once one has not.
        for (bool isNarrowed = false; ; isNarrowed = true)
        {
            int token = sampler.Pick(logits, mask, sampling);
            if (KeepsQuotes(plan.Table.Vocabulary[token]))
            {
                return token;
            }

            Bits.Unset(mask, token);
            if (!isNarrowed)
            {
                _quotes!.Narrow(written, mask);
            }

            // A space before the value would only put the question off.
            if (!matcher.IsInString)
            {
                Bits.Intersect(mask, plan.Table.NotBlank);
            }

            if (!mask.AsSpan().ContainsAnyExcept(0u))
            {
                throw new RequestException(
                    RequestField.Format,
                    $"The string after {written.Place.Skeleton()}… must be quoted from the input, but no span "
                        + "of the input fits its schema. Allow null there, or take out x-quote."
                );
            }
        }
    }
}
