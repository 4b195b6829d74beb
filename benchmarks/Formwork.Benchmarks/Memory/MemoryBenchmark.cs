using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Formwork.Benchmarks.Serving;

namespace Formwork.Benchmarks.Memory;

/// <summary>The same chat completions, sent to <c>formwork serve</c> and to llama-server with its defaults.</summary>
internal static class MemoryBenchmark
{
    public const string Help = """
        memory    Time and memory with a hybrid and a sliding-window model, beside llama-server.
          --llama-server PATH   The program to compare with
          --model FILE          One model, in place of the two in ../shared
        """;

    private const int Records = 40;

    private static readonly (string Name, Func<HttpClient, Task<int>> RunAsync)[] Workloads =
    [
        ("One instruction, in turn", client => ClassifyAsync(client, atOnce: 1)),
        ("One instruction, 8 at once", client => ClassifyAsync(client, atOnce: 8)),
        ("A chat about a long text", ChatAsync),
    ];

    public static int Run(Arguments arguments)
    {
        string peer = arguments.Text("--llama-server") ?? throw new UsageException("Give --llama-server.");
        string[] models = arguments.Text("--model") is { } one
            ? [one]
            : Directory.GetFiles(SharedFolder.Find("hollow-models/memory"), "*.gguf");
        arguments.RejectUnread();
        MarkdownTable.Start(
            "Formwork / llama-server",
            "Model",
            "Requests",
            "Seconds",
            "Prompt tokens read",
            "Peak memory (MB)",
            "Of that, after loading"
        );
        foreach (string model in models.Order())
        {
            foreach ((string name, Func<HttpClient, Task<int>> runAsync) in Workloads)
            {
                CompareAsync(peer, model, name, runAsync).GetAwaiter().GetResult();
            }
        }

        return 0;
    }

    private static async Task CompareAsync(string peer, string model, string name, Func<HttpClient, Task<int>> runAsync)
    {
        async Task<double[]> MeasureAsync(HttpClient client, Process process)
        {
            await AskAsync(client, [Said("user", "Warm up.")]);
            process.Refresh();
            long loaded = process.WorkingSet64;
            long start = Stopwatch.GetTimestamp();
            int read = await runAsync(client);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            process.Refresh();
            return [seconds, read, process.PeakWorkingSet64 >> 20, (process.PeakWorkingSet64 - loaded) >> 20];
        }

        double[] ours;
        using (var server = new ServerProcess(model))
        {
            ours = await MeasureAsync(server.Client, server.Process);
        }

        // With its Jinja, it refuses any schema for a model whose markers swallow whitespace, as these models' do.
        await using LlamaServer engine = await LlamaServer.StartAsync(
            peer,
            "-m",
            model,
            "--no-jinja",
            "-c",
            "16384",
            "-t",
            $"{Environment.ProcessorCount}"
        );
        double[] theirs = await MeasureAsync(engine.Client, engine.Process!);
        MarkdownTable.Row([
            Path.GetFileNameWithoutExtension(model),
            name,
            .. ours.Zip(theirs, (first, second) => MarkdownTable.Figures(first, second)),
        ]);
    }

    private static async Task<int> ClassifyAsync(HttpClient client, int atOnce)
    {
        int read = 0;
        await Parallel.ForAsync(
            0,
            Records,
            new ParallelOptions { MaxDegreeOfParallelism = atOnce },
            async (record, _) =>
                Interlocked.Add(
                    ref read,
                    await AskAsync(
                        client,
                        [Said("system", Words(seed: Records, 1500)), Said("user", Words(record, 100))]
                    )
                )
        );
        return read;
    }

    private static async Task<int> ChatAsync(HttpClient client)
    {
        List<object> messages = [Said("user", Words(seed: 0, 10_000))];
        int read = 0;
        for (int turn = 1; turn <= 6; turn++)
        {
            read += await AskAsync(client, [.. messages]);
            messages.AddRange(Said("assistant", "I see."), Said("user", Words(turn, 20)));
        }

        return read;
    }

    /// <summary>Gives the prompt's tokens that were not in the cache.</summary>
    private static async Task<int> AskAsync(HttpClient client, object[] messages)
    {
        var schema = JsonElement.Parse(
            """{"type": "string", "enum": ["card arrival", "card lost", "loan rate", "loan end", "other"]}"""
        );
        using HttpResponseMessage response = await client.PostAsJsonAsync(
            "/v1/chat/completions",
            new
            {
                model = "gemini-2.5-flash",
                messages,
                temperature = 0,
                max_tokens = 16,
                response_format = new { type = "json_schema", json_schema = new { name = "answer", schema } },
            }
        );
        JsonElement usage = (
            await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>()
        ).GetProperty("usage");
        return usage.GetProperty("prompt_tokens").GetInt32()
            - (
                usage.TryGetProperty("prompt_tokens_details", out JsonElement details)
                    ? details.GetProperty("cached_tokens").GetInt32()
                    : 0
            );
    }

    private static object Said(string role, string content) => new { role, content };

    private static string Words(int seed, int count) =>
        string.Join(
            ' ',
            new Random(seed).GetItems(["river", "card", "late", "the", "and", "house", "green", "seven"], count)
        );
}
