using Formwork.Constraints;
using Formwork.Decoding;
using Formwork.Sampling;

namespace Formwork.Looping;

/// <summary>How sure a model was of a token that it chose.</summary>
/// <param name="Chosen">The token's probability, among those that were allowed.</param>
/// <param name="Closing">If it has a comma, the probability of closing the container in that comma's place.</param>
internal readonly record struct Odds(double Chosen, double Closing)
{
    private const int MaxRivals = 8;

    /// <summary>Rivals that have less than this together are not looked at.</summary>
    private const double LeastShare = 0.001;

    public static Odds Unknown => new(1, 0);

    public static Odds Of(int token, ReadOnlySpan<float> logits, uint[] mask, Sampler sampler, Vocabulary vocabulary)
    {
        double chosen = Math.Exp(logits[token] - sampler.LogTotal(logits, mask));
        int comma = vocabulary[token].LastIndexOf((byte)',');
        if (comma < 0)
        {
            return new(chosen, 0);
        }

        // Only the tokens that end the item in the same way say whether another should follow it.
        ReadOnlySpan<byte> ending = vocabulary[token][..comma];
        (double closing, double goingOn) = (0, 0);
        foreach ((int rival, double probability) in sampler.Rivals(logits, token, LeastShare, MaxRivals))
        {
            if (vocabulary[rival].StartsWith(ending))
            {
                ReadOnlySpan<byte> rest = vocabulary[rival][ending.Length..].TrimStart(AnswerText.Whitespace);
                closing += rest is [] or [(byte)']' or (byte)'}', ..] ? probability : 0;
                goingOn += rest is [(byte)',', ..] ? probability : 0;
            }
        }

        return new(chosen, closing > 0 ? closing / (closing + goingOn) : 0);
    }
}
