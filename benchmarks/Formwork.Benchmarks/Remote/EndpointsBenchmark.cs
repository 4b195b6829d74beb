using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Formwork.Benchmarks.Remote;

internal static class EndpointsBenchmark
{
    public const string Help = """
        endpoints How much faster `formwork extract` is on several mock servers of fixed latency than on one. Loopback only.
          --endpoints N   The servers in the second run (4)
          --records N     Records in each run (1600)
          --latency N     Milliseconds for each answer (500)
          --parallel N    Answers that each server writes at once (8)
        """;

    public static int Run(Arguments arguments)
    {
        int endpoints = arguments.Number("--endpoints", 4);
        int records = arguments.Number("--records", 1600);
        var latency = TimeSpan.FromMilliseconds(arguments.Number("--latency", 500));
        int parallel = arguments.Number("--parallel", 8);
        arguments.RejectUnread();

        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "schema.json"), SteadyEngine.Schema);
            File.WriteAllLines(
                Path.Combine(folder.FullName, "inns.jsonl"),
                Enumerable
                    .Range(0, records)
                    .Select(id => $$"""{"id": "{{id}}", "text": "Invented inn {{id}} in Eldermoor has 12 rooms."}""")
            );
            MarkdownTable.Start(
                $"extract on {records} records, at {latency.TotalMilliseconds} ms an answer",
                "Endpoints",
                "Seconds",
                "Records a second",
                "Speed-up",
                "Rows with data",
                "Answers by endpoint"
            );
            double? alone = null;
            bool isWhole = true;
            foreach (int count in new[] { 1, endpoints }.Distinct())
            {
                (double seconds, int rows, int[] shares) = ExtractAsync(
                        folder.FullName,
                        [.. Enumerable.Range(0, count).Select(_ => new SteadyEngine(latency, parallel))],
                        parallel
                    )
                    .GetAwaiter()
                    .GetResult();
                alone ??= seconds;
                isWhole &= rows == records;
                MarkdownTable.Row(
                    $"{count}",
                    MarkdownTable.Figure(seconds),
                    MarkdownTable.Figure(records / seconds),
                    MarkdownTable.Figure(alone.Value / seconds),
                    $"{rows}",
                    string.Join(" / ", shares)
                );
            }

            return isWhole ? 0 : 1;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<(double Seconds, int Rows, int[] Shares)> ExtractAsync(
        string folder,
        SteadyEngine[] engines,
        int parallel
    )
    {
        await Task.WhenAll(engines.Select(engine => engine.StartAsync()));
        string output = Path.Combine(folder, $"rows-{engines.Length}.jsonl");
        string[] arguments =
        [
            "extract",
            "inns.jsonl",
            "--schema",
            "schema.json",
            "--out",
            output,
            "--parallel",
            $"{parallel}",
            "--model",
            string.Join(',', engines.Select(engine => engine.Url)),
        ];
        long start = Stopwatch.GetTimestamp();
        using var process = Process.Start(FormworkProgram.With(arguments, folder))!;
        await process.WaitForExitAsync();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        await Task.WhenAll(engines.Select(engine => engine.DisposeAsync().AsTask()));
        return (
            seconds,
            File.Exists(output) ? File.ReadLines(output).Count(row => JsonNode.Parse(row)!["data"] is not null) : 0,
            [.. engines.Select(engine => engine.Answers)]
        );
    }
}
