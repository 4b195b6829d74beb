using System.Collections.Frozen;

namespace Formwork.Grounding;

/// <summary>What is known of one language. In any other, every word counts as it is written.</summary>
internal static class English
{
    private static readonly FrozenSet<string> Fillers = (
        "a about according also an and answer are as at based be been being but by can could d did do does "
        + "for from had has have he her here his how however "
        + "i if in into is it its ll m me my of on or our please re s she so source sources than that the "
        + "their them there these they this those to us ve "
        + "was we were what when where which who whom whose why will with would yes you your"
    )
        .Split(' ')
        .ToFrozenSet();

    // "One" is left out, as it is often no number.
    private static readonly FrozenSet<string> Numbers = (
        "zero two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
        + "seventeen eighteen nineteen "
        + "twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million billion trillion"
    )
        .Split(' ')
        .ToFrozenSet();

    /// <summary>Whether a word says nothing of a text's subject.</summary>
    public static bool IsFiller(string word) => Fillers.Contains(word);

    public static bool IsNegation(string word) => word is "not" or "never" or "no" or "cannot";

    public static bool IsNumber(string word) => Numbers.Contains(word);

    /// <summary>The words of a text that say something.</summary>
    public static IEnumerable<Word> Keywords(string text) =>
        Words
            .Split(
                text.Replace("n't", " not", StringComparison.Ordinal).Replace("n’t", " not", StringComparison.Ordinal)
            )
            .Where(word => !IsFiller(word.Text));

    /// <summary>A word without its commonest endings, so that "rises" and "rising" meet.</summary>
    public static string Stem(string word) =>
        word switch
        {
            { Length: > 5 } and [.., 'i', 'n', 'g'] => word[..^3],
            { Length: > 4 } and [.., 'e', 'd' or 's'] => word[..^2],
            { Length: > 3 } and [.., not 's', 's' or 'e'] => word[..^1],
            _ => word,
        };
}
