using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Benchmarks.Serving;

/// <summary>Times the first token of a question about a long text, sent whole and as cached content, in turn.</summary>
internal static class CacheBenchmark
{
    public const string Help = """
        cache     The time to the first token with and without cached content. Loopback only.
          --model MODEL   A GGUF file (default: the test model)
          --rounds N      Texts that each way is timed on (3)
          --texts N       Venue descriptions in a text (60)
        """;

    private const string Route = "/v1beta/models/gemini-2.5-flash:generateContent";

    public static int Run(Arguments arguments)
    {
        string model = arguments.Text("--model") ?? SharedFolder.Find("models/smollm2-135m-instruct.gguf");
        (int rounds, int count) = (arguments.Number("--rounds", 3), arguments.Number("--texts", 60));
        arguments.RejectUnread();
        IEnumerable<string> descriptions = File.ReadLines(SharedFolder.Find("data/tasks/venues/records.jsonl"))
            .Select(line => (string)JsonNode.Parse(line)!["text"]!);
        RunAsync(model, string.Join('\n', descriptions.Take(count)), rounds).GetAwaiter().GetResult();
        return 0;
    }

    private static async Task RunAsync(string model, string text, int rounds)
    {
        using var server = new ServerProcess(model);
        await AskAsync(server, text: null, cache: null);
        MarkdownTable.Start(
            "Time to the first token",
            "Prompt tokens",
            "Cached",
            "Sent whole, ms",
            "Cached, ms",
            "Ratio"
        );
        for (int round = 0; round < rounds; round++)
        {
            // Each text starts in its own way, or the model would keep the beginning that it had just read.
            string start = JsonSerializer.Serialize(
                new { model = "gemini-2.5-flash", contents = Turn($"{round} kept\n{text}") }
            );
            var cache = (string?)(await server.PostAsync("/v1beta/cachedContents", start))["name"];
            (double whole, _) = await AskAsync(server, $"{round} whole\n{text}", cache: null);
            (double cached, JsonNode usage) = await AskAsync(server, text: null, cache);
            MarkdownTable.Row(
                $"{usage["promptTokenCount"]}",
                $"{usage["cachedContentTokenCount"]}",
                MarkdownTable.Figure(whole),
                MarkdownTable.Figure(cached),
                MarkdownTable.Figure(whole / cached)
            );
        }
    }

    private static object Turn(params string?[] texts) =>
        new { parts = texts.OfType<string>().Select(text => new { text }) };

    private static async Task<(double Milliseconds, JsonNode Usage)> AskAsync(
        ServerProcess server,
        string? text,
        string? cache
    )
    {
        string body = JsonSerializer.Serialize(
            new
            {
                contents = Turn(text, "Which of these places suits a family?"),
                cachedContent = cache,
                generationConfig = new { maxOutputTokens = 1 },
            }
        );
        long start = Stopwatch.GetTimestamp();
        JsonNode response = await server.PostAsync(Route, body);
        return (Stopwatch.GetElapsedTime(start).TotalMilliseconds, response["usageMetadata"]!);
    }
}
