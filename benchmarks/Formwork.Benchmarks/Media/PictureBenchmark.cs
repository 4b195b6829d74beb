using System.Diagnostics;
using System.Net.Http.Json;
using Formwork.Benchmarks.Serving;
using Formwork.ModelStore;

namespace Formwork.Benchmarks.Media;

/// <summary>Ten questions about one picture, sent to <c>formwork serve</c> and to llama-server with its defaults.</summary>
internal static class PictureBenchmark
{
    public const string Help = """
        picture   Ten questions about one picture, beside llama-server.
          --llama-server PATH   The program to compare with
          --model FILE          A model with its projector beside it (default: the hollow Qwen3-VL)
        """;

    private const int Rounds = 3;

    public static int Run(Arguments arguments)
    {
        string peer = arguments.Text("--llama-server") ?? throw new UsageException("Give --llama-server.");
        string model = arguments.Text("--model") ?? SharedFolder.Find("hollow-models/media/hollow-qwen3vl.gguf");
        arguments.RejectUnread();
        RunAsync(peer, model).GetAwaiter().GetResult();
        return 0;
    }

    private static async Task RunAsync(string peer, string model)
    {
        string projector = Projectors.Beside(model) ?? throw new UsageException($"No projector is beside {model}.");
        using var own = new ServerProcess(model);
        await using LlamaServer other = await LlamaServer.StartAsync(
            peer,
            "-m",
            model,
            "--mmproj",
            projector,
            "--no-jinja"
        );
        MarkdownTable.Start(
            $"Ten questions, the best of {Rounds} pictures",
            "Order",
            "Formwork, s",
            "llama-server, s",
            "Ratio"
        );
        foreach (bool asksFirst in new[] { false, true })
        {
            (double ours, double theirs) = (double.MaxValue, double.MaxValue);
            for (int round = 0; round < Rounds; round++)
            {
                byte[] file = PlainMedia.FileOf(PlainMedia.Picture(round, width: 1024, height: asksFirst ? 768 : 767));
                string url = $"data:image/bmp;base64,{Convert.ToBase64String(file)}";
                ours = Math.Min(ours, await TimeAsync(own.Client, url, asksFirst));
                theirs = Math.Min(theirs, await TimeAsync(other.Client, url, asksFirst));
            }

            MarkdownTable.Row([
                asksFirst ? "Question first" : "Picture first",
                .. new[] { ours, theirs, ours / theirs }.Select(MarkdownTable.Figure),
            ]);
        }
    }

    private static async Task<double> TimeAsync(HttpClient client, string url, bool asksFirst)
    {
        long start = Stopwatch.GetTimestamp();
        for (int number = 0; number < 10; number++)
        {
            object picture = new { type = "image_url", image_url = new { url } };
            object question = new { type = "text", text = $"What is in part {number} of the picture?" };
            object[] content = asksFirst ? [question, picture] : [picture, question];
            using HttpResponseMessage response = await client.PostAsJsonAsync(
                "/v1/chat/completions",
                new
                {
                    model = "gpt-5",
                    messages = new[] { new { role = "user", content } },
                    temperature = 0,
                    max_tokens = 8,
                }
            );
            response.EnsureSuccessStatusCode();
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
