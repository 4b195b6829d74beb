namespace Formwork.Thinking;

/// <summary>Shares a token limit between a thought and the answer after it.</summary>
internal static class ThoughtBudget
{
    /// <exception cref="RequestException">The options are out of range, or contradict each other.</exception>
    public static void Check(ThinkingOptions options)
    {
        if (options.Budget < ThinkingOptions.Dynamic)
        {
            throw new RequestException(
                RequestField.Thinking,
                FormattableString.Invariant(
                    $"The thinking budget must be a number of tokens, 0 for no thought, or -1 to leave it to the model, not {options.Budget}."
                )
            );
        }

        if (options is { Budget: not null, Level: not null })
        {
            throw new RequestException(
                RequestField.Thinking,
                "Set only one of a thinking budget and a thinking level."
            );
        }
    }

    /// <summary>
    /// The most tokens that a request would have its model think for, or <see cref="ThinkingOptions.Dynamic"/>.
    /// </summary>
    public static int Wanted(ThinkingOptions options, bool thinksUnasked) =>
        options.Budget
        ?? options.Level switch
        {
            ThinkingLevel.Minimal => 0,
            ThinkingLevel.Low => 512,
            ThinkingLevel.Medium => 2048,
            ThinkingLevel.High => 8192,
            ThinkingLevel.ExtraHigh => 32_768,
            _ => thinksUnasked || options.IncludeThoughts ? ThinkingOptions.Dynamic : 0,
        };

    /// <summary>
    /// The most tokens that the thought can have. The shortest valid answer is seldom a useful one, so the answer also
    /// keeps a share of the limit: a quarter where the request names a length for the thought, and else half.
    /// </summary>
    public static int Granted(int wanted, Assessment answer)
    {
        int kept = Math.Max(
            answer.LeastTokens,
            wanted == ThinkingOptions.Dynamic ? answer.Limit / 2 : answer.Limit / 4
        );
        return Math.Clamp(answer.Limit - kept, 0, wanted == ThinkingOptions.Dynamic ? int.MaxValue : wanted);
    }
}
