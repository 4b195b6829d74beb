using System.Text.Json.Nodes;
using Formwork.Embeddings;
using Formwork.Grounding;
using Formwork.Llama;

namespace Formwork.Benchmarks.Grounding;

/// <summary>
/// How often a search finds the passage that a question is about. The passages are Banking77's intents, and the
/// questions are what customers wrote.
/// </summary>
internal static class RecallBenchmark
{
    public const string Help = """
        recall    How often the index finds a question's passage, by words and with meaning too.
          --embedding-model FILE   A GGUF file (default: the test one)
        """;

    public static int Run(Arguments arguments)
    {
        string path = arguments.Text("--embedding-model") ?? SharedFolder.Find("embedding-model/minilm-l6-v2.gguf");
        arguments.RejectUnread();
        using IEmbedder model = LlamaEmbedder.Open(path, new ModelOptions(), CancellationToken.None);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-recall-");
        try
        {
            RunAsync(folder, model).GetAwaiter().GetResult();
            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task RunAsync(DirectoryInfo folder, IEmbedder model)
    {
        string tasks = SharedFolder.Find("data/tasks/intents");
        string files = folder.CreateSubdirectory("files").FullName;
        string index = Path.Combine(folder.FullName, "intents.index");
        JsonArray intents = JsonNode.Parse(await File.ReadAllTextAsync($"{tasks}/schema.json"))!["enum"]!.AsArray();
        foreach ((int number, JsonNode? intent) in intents.Index())
        {
            await File.WriteAllTextAsync(Path.Combine(files, $"{number}.txt"), Spell(intent));
        }

        IndexWriter.Update(index, [files]);
        await IndexVectors.FillAsync(index, model, _ => { }, CancellationToken.None);
        (string Text, string Passage)[] all =
        [
            .. File.ReadLines($"{tasks}/records.jsonl")
                .Select(line => JsonNode.Parse(line)!)
                .Select(record => ((string)record["text"]!, Spell(record["expected"]))),
        ];

        // A passage that words alone do not find at any rank shares none with its question.
        var byWords = new IndexSource(index);
        int[] words = await RanksAsync(byWords, all, intents.Count);
        int[] both = await RanksAsync(new IndexSource(index, model), all, 10);
        MarkdownTable.Start(
            $"Recall among {intents.Count} passages",
            "Questions",
            "Search",
            "First",
            "In the first five"
        );
        Row("All", "Words", words);
        Row("All", "Words and meaning", both);
        Row("With no word of their passage", "Words", [.. words.Where(rank => rank < 0)]);
        Row("With no word of their passage", "Words and meaning", [.. both.Where((_, at) => words[at] < 0)]);
    }

    private static string Spell(JsonNode? intent) => ((string)intent!).Replace('_', ' ');

    private static async Task<int[]> RanksAsync(
        IndexSource source,
        (string Text, string Passage)[] questions,
        int count
    )
    {
        var ranks = new List<int>();
        foreach ((string text, string passage) in questions)
        {
            List<Passage> found = [.. await source.SearchAsync(text, count, CancellationToken.None)];
            ranks.Add(found.FindIndex(each => each.Text == passage));
        }

        return [.. ranks];
    }

    private static void Row(string questions, string search, int[] ranks)
    {
        string Within(int count) => $"{ranks.Count(rank => rank >= 0 && rank < count) / (double)ranks.Length:P1}";
        MarkdownTable.Row($"{questions} ({ranks.Length})", search, Within(1), Within(5));
    }
}
