using Formwork.Fields;
using Formwork.Formats;

namespace Formwork.Choosing;

/// <summary>
/// Where null is allowed, the question is whether the input states a value, and its words are evidence of that. The
/// weights sway a model that is in doubt, but not one that is sure: it can still read "British" as "English".
/// </summary>
internal static class Evidence
{
    /// <summary>In nats: a value with none of its words in the input counts a tenth.</summary>
    public const float ForUnmentioned = -2.3f;

    /// <summary>In nats: one with all of them there counts a hundred times.</summary>
    private const float ForMentioned = 4.6f;

    /// <summary>
    /// In nats: a key counts at most ten times, since it may be the user's question that has its words.
    /// </summary>
    private const float ForMentionedKey = 2.3f;

    /// <param name="list">Options, of which one is null.</param>
    /// <param name="key">The value's key. It stands for true and false, which have no words of their own.</param>
    /// <param name="input">The input.</param>
    /// <param name="bonus">Each option's bonus, which is added to.</param>
    public static void Weigh(OptionList list, string? key, InputText input, float[] bonus)
    {
        float[] weights =
        [
            .. list.Values.Select(value =>
                value switch
                {
                    "null" => 0,
                    "true" or "false" => key is null ? 0 : Math.Min(ForMentionedKey, Of(key, input)),
                    _ => Of(JsonText.Parse(value).ToString(), input),
                }
            ),
        ];

        // An input that has every value is listing them, not stating one.
        bool isListing = weights.Length > 2 && weights.Count(weight => weight >= ForMentioned) == weights.Length - 1;
        for (int option = 0; option < bonus.Length && !isListing; option++)
        {
            bonus[option] += weights[option];
        }
    }

    /// <summary>The weight of a value. Its words count by their length, so that "is" and "of" count little.</summary>
    public static float Of(string text, InputText input)
    {
        string[] words = OptionList.AsWords(text).Split([' ', '-', '/'], StringSplitOptions.RemoveEmptyEntries);
        return float.Lerp(
            ForUnmentioned,
            ForMentioned,
            (float)words.Where(input.Mentions).Sum(word => word.Length) / Math.Max(1, words.Sum(word => word.Length))
        );
    }
}
