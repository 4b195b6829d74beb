using Formwork.Constraints.Masks;
using Formwork.Decoding;
using Formwork.Guiding;
using Formwork.Sampling;

namespace Formwork.Fields;

/// <summary>What one token that the model picked adds to the confidence of its value, as a factor.</summary>
internal static class TokenConfidence
{
    /// <summary>
    /// Where offers led a small model, its probability and their support are no independent chances, and their product
    /// is far below the share of values that are right. This root of it comes near that share.
    /// </summary>
    private const double Root = 1.0 / 3;

    /// <summary>It uses up the sampler's mask, which must be that of the pick.</summary>
    public static double Of(
        TokenLogprob chosen,
        ReadOnlySpan<float> logits,
        Sampler sampler,
        TokenTable table,
        JsonPlace place,
        Guide? guide
    )
    {
        double probability = Math.Exp(chosen.Logprob);

        // The many ways to end a value all say the same of it.
        uint[] endings = place.IsInValueString ? table.QuoteFirst : table.AfterNumber;
        if (place.IsInValue && Bits.Has(endings, chosen.Id))
        {
            float total = sampler.LogTotal(logits, sampler.Mask);
            Bits.Intersect(sampler.Mask, endings);
            probability = Math.Min(1, Math.Exp(sampler.LogTotal(logits, sampler.Mask) - total));
        }

        return guide?.FindSupport(chosen.Id) is double support ? Math.Pow(probability * support, Root) : probability;
    }
}
