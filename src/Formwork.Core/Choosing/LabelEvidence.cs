using Formwork.Fields;
using Formwork.Grounding;
using Formwork.Guiding;

namespace Formwork.Choosing;

/// <summary>
/// What a small model that extracts gets besides <see cref="Evidence"/>, since it often misses what a text plainly
/// says: the words of a label, and a "not" before those of a key.
/// </summary>
internal static class LabelEvidence
{
    /// <summary>In nats, for a label whose words are all there, by the root of their rarity among the labels.</summary>
    private const float ForWords = 4;

    /// <summary>
    /// In nats: for the one of true and false that the input's wording suggests, and against the other.
    /// </summary>
    private const float ForPolarity = 2;

    /// <summary>How many words before those of a key a negation may stand.</summary>
    private const int NegationReach = 3;

    /// <summary>Words that start with so many letters alike are taken as one, as "centre" and "center" are.</summary>
    private const int SharedLetters = 4;

    public static void Weigh(OptionList list, string? key, InputText input, float[] bonus)
    {
        if (list.Values.Contains("true") && list.Values.Contains("false"))
        {
            WeighPolarity(list, key ?? "", input, bonus);
            return;
        }

        HashSet<string> present = [.. Relevance.Stems(input.Text).Select(Shorten)];
        string[][] labels =
        [
            .. list.Values.Select(value =>
                value == "null" ? [] : FieldCue.Stems(value.Trim('"')).Select(Shorten).Distinct().ToArray()
            ),
        ];
        var rarity = labels
            .SelectMany(stems => stems)
            .CountBy(stem => stem)
            .ToDictionary(count => count.Key, count => MathF.Log(1 + ((float)labels.Length / count.Value)));
        for (int option = 0; option < labels.Length; option++)
        {
            float all = labels[option].Sum(stem => rarity[stem]);
            float found = labels[option].Where(present.Contains).Sum(stem => rarity[stem]);
            // Beside null, Evidence has counted the words already.
            bonus[option] += found == 0 ? 0 : (list.HasNull ? ForWords / 2 : ForWords) * found / MathF.Sqrt(all);
        }
    }

    private static string Shorten(string stem) => stem[..Math.Min(stem.Length, SharedLetters)];

    private static void WeighPolarity(OptionList list, string key, InputText input, float[] bonus)
    {
        HashSet<string> wanted = [.. FieldCue.Stems(key)];
        string[] words = [.. Relevance.Stems(input.Text)];
        if (Array.FindIndex(words, wanted.Contains) is not (>= 0 and int place) || wanted.Any(English.IsNegation))
        {
            return;
        }

        bool isDenied = words[Math.Max(0, place - NegationReach)..place]
            .Any(word => English.IsNegation(word) || word == "non");
        bonus[Array.IndexOf(list.Values, "true")] += isDenied ? -ForPolarity : ForPolarity;
        bonus[Array.IndexOf(list.Values, "false")] += isDenied ? ForPolarity : -ForPolarity;
    }
}
