using Formwork.Fields;
using Formwork.Formats;

namespace Formwork.Choosing;

/// <summary>
/// Where null is allowed, the question is whether the input states a value, and its words are evidence of that. The
/// weights count only where the model is in doubt: see <see cref="Certainty"/>.
/// </summary>
internal static class Evidence
{
    /// <summary>In nats: a value with none of its words in the input counts a tenth.</summary>
    private const float ForUnmentioned = -2.3f;

    /// <summary>In nats: one with all of them there counts a hundred times.</summary>
    private const float ForMentioned = 4.6f;

    /// <summary>
    /// In nats: a key counts at most ten times, since it may be the user's question that has its words.
    /// </summary>
    private const float ForMentionedKey = 2.3f;

    /// <summary>
    /// Up to this length, a word in capitals is a code, which the same letters in lower case are not.
    /// </summary>
    private const int MaxCodeLength = 4;

    /// <summary>From here on are Chinese, Japanese and Korean, in which two characters are a telling word.</summary>
    private const char FirstWordSign = '\u3400';

    /// <param name="list">Options, of which one is null.</param>
    /// <param name="key">The value's key. It stands for true and false, which have no words of their own.</param>
    /// <param name="input">The input.</param>
    /// <param name="bonus">Each option's bonus, which is added to.</param>
    public static void Weigh(OptionList list, string? key, InputText input, float[] bonus)
    {
        float?[] weights =
        [
            .. list.Values.Select(value =>
                value switch
                {
                    "null" => null,
                    "true" or "false" => Of(key ?? "", input) is float weight
                        ? Math.Min(ForMentionedKey, weight)
                        : null,
                    _ => Of(JsonText.Parse(value).ToString(), input),
                }
            ),
        ];

        // An input that has every value is listing them, not stating one.
        bool isListing = weights.Length > 2 && weights.Count(weight => weight >= ForMentioned) == weights.Length - 1;

        // A value that words can tell nothing of must not gain on those that the input merely lacks.
        float forUntold = weights.Any(weight => weight < 0) ? ForUnmentioned : 0;
        for (int option = 0; option < bonus.Length && !isListing; option++)
        {
            bonus[option] += list.Values[option] == "null" ? 0 : weights[option] ?? forUntold;
        }
    }

    /// <summary>
    /// The weight of a value, whose words count by their length. Null if it has only words that any text may have.
    /// </summary>
    public static float? Of(string text, InputText input)
    {
        string[] words =
        [
            .. OptionList.AsWords(text).Split([' ', '-', '/'], StringSplitOptions.RemoveEmptyEntries).Where(IsTelling),
        ];
        int mentioned = words.Where(word => input.Mentions(word, keepsCase: IsCode(word))).Sum(word => word.Length);
        return words.Length == 0
            ? null
            : float.Lerp(ForUnmentioned, ForMentioned, (float)mentioned / words.Sum(word => word.Length));
    }

    /// <summary>
    /// One or two letters of an alphabet are a common word in some language, and a small number is in most texts.
    /// </summary>
    private static bool IsTelling(string word) =>
        word.Any(char.IsLetterOrDigit) && (word.Length > 2 || word is [>= FirstWordSign, _]) && !CommonWords.Has(word);

    private static bool IsCode(string word) => word.Length <= MaxCodeLength && word.All(char.IsUpper);
}
