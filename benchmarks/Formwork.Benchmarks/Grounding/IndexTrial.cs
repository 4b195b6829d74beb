using System.Diagnostics;
using System.Text;
using Formwork.Grounding;

namespace Formwork.Benchmarks.Grounding;

/// <summary>
/// Times a large index of made-up words, whose frequencies follow Zipf's law as those of a language do.
/// </summary>
internal static class IndexTrial
{
    private const int VocabularySize = 200_000;
    private const int WordsPerPassage = 80;
    private const int PassagesPerFile = 100;
    private const int Queries = 200;

    public static async Task RunAsync(string folder, int passages, int seed)
    {
        var random = new Random(seed);
        string files = Directory.CreateDirectory(Path.Combine(folder, "files")).FullName;
        string index = Path.Combine(folder, "files.index");
        string[] texts = [.. Enumerable.Range(0, passages).Select(_ => Draw(random, WordsPerPassage, VocabularySize))];
        foreach ((int number, string[] parts) in texts.Chunk(PassagesPerFile).Index())
        {
            File.WriteAllText(
                Path.Combine(files, $"{number}.md"),
                string.Concat(parts.Select(text => $"## Part\n\n{text}\n\n"))
            );
        }

        long start = Stopwatch.GetTimestamp();
        IndexReport report = IndexWriter.Update(index, [files]);
        MarkdownTable.Start(
            $"An index of {report.Passages:N0} passages: "
                + $"{MarkdownTable.Megabytes(new FileInfo(index).Length)} MB, written in "
                + $"{Stopwatch.GetElapsedTime(start).TotalSeconds:F1} s",
            "Query",
            "Median ms",
            "99th percentile ms",
            "Its passage in the first ten"
        );

        var source = new IndexSource(index);
        await TimeAsync(source, "Eight words of a passage", () =>
            texts[random.Next(passages)] is var text
                ? (string.Join(' ', random.GetItems(text.Split(' '), 8)), text)
                : default
        );
        await TimeAsync(source, "Three of the 100 commonest words", () => (Draw(random, 3, 100), null));
    }

    private static async Task TimeAsync(IndexSource source, string name, Func<(string Query, string? Passage)> next)
    {
        var times = new List<double>();
        var found = new List<bool>();
        for (int count = 0; count < Queries; count++)
        {
            (string query, string? passage) = next();
            long start = Stopwatch.GetTimestamp();
            IReadOnlyList<Passage> results = await source.SearchAsync(query, 10, CancellationToken.None);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            found.AddRange(passage is null ? [] : [results.Any(result => result.Text == passage)]);
        }

        times.Sort();
        MarkdownTable.Row(
            name,
            MarkdownTable.Figure(times[Queries / 2]),
            MarkdownTable.Figure(times[(Queries * 99 / 100) - 1]),
            found.Count == 0 ? "n/a" : $"{found.Count(hit => hit)} of {Queries}"
        );
    }

    // A rank whose logarithm is uniform has a frequency of about one over itself.
    private static string Draw(Random random, int words, int vocabulary) =>
        string.Join(' ', Enumerable.Range(0, words).Select(_ => Spell((int)Math.Pow(vocabulary, random.NextDouble()))));

    private static string Spell(int rank)
    {
        var word = new StringBuilder();
        for (; rank > 0; rank /= 36)
        {
            word.Append("bfgjklmnprvz"[rank % 12]).Append("aou"[rank / 12 % 3]);
        }

        return word.Append('k').ToString();
    }
}
