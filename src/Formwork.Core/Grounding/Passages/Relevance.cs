namespace Formwork.Grounding;

/// <summary>Weighs passages that are already in hand against a question.</summary>
internal static class Relevance
{
    /// <summary>
    /// For each passage, the sum of the rarities among these passages of the question's words that it has. Those in its
    /// title count twice.
    /// </summary>
    public static double[] Score(IReadOnlyList<Passage> passages, string question)
    {
        HashSet<string> wanted = [.. Stems(question)];
        string[][] found = [.. passages.Select(passage => Stems(passage).Where(wanted.Contains).Distinct().ToArray())];
        var rarity = found
            .SelectMany(words => words)
            .CountBy(word => word)
            .ToDictionary(count => count.Key, count => Math.Log(1 + ((double)passages.Count / count.Value)));
        return
        [
            .. found.Zip(passages, (words, passage) =>
                words.Concat(words.Intersect(Stems(passage.Title))).Sum(word => rarity[word])
            ),
        ];
    }

    public static IEnumerable<string> Stems(Passage passage) => Stems($"{passage.Title}\n{passage.Text}");

    public static IEnumerable<string> Stems(string text) =>
        English.Keywords(text).Select(word => English.Stem(word.Text));
}
