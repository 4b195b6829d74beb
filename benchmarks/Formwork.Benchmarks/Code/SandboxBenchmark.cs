using System.Diagnostics;
using Formwork.Code;

namespace Formwork.Benchmarks.Code;

internal static class SandboxBenchmark
{
    public const string Help = """
        sandbox   What a run of code adds to a turn, and the sandbox's memory. Each run is a turn of its own.
          --runs N        Turns, each of which sums a column of a CSV file (500)
          --rows N        Rows in that file (1000)
        """;

    private const string Code = "import csv\nprint(sum(int(row['amount']) for row in csv.DictReader(open('a.csv'))))";

    public static int Run(Arguments arguments)
    {
        int runs = arguments.Number("--runs", 500);
        int rows = arguments.Number("--rows", 1000);
        arguments.RejectUnread();
        return Sandbox.Missing is { } missing
            ? throw new UsageException(missing)
            : MeasureAsync(runs, rows).GetAwaiter().GetResult();
    }

    private static async Task<int> MeasureAsync(int runs, int rows)
    {
        IEnumerable<string> lines = Enumerable.Range(1, rows).Select(row => $"part {row},{row}\n");
        CodeFile[] files = [new("a.csv", $"item,amount\n{string.Concat(lines)}")];
        var limits = new SandboxLimits();
        List<double> waits = [];
        List<double> times = [];
        List<long> memory = [];
        int right = 0;
        long start = Stopwatch.GetTimestamp();
        using var process = new SandboxProcess(AddOns.AddOn.Sandbox.Find()!, limits);
        for (int run = 0; run < runs; run++)
        {
            // In use, a model is writing its code meanwhile.
            memory.Add((await process.WaitUntilReadyAsync(CancellationToken.None)).MemoryBytes);
            waits.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);

            start = Stopwatch.GetTimestamp();
            CodeResultPart result = await process.RunAsync(new CodePart("", Code), files, CancellationToken.None);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            right += result.Output == $"{(long)rows * (rows + 1) / 2}\n" ? 1 : 0;

            start = Stopwatch.GetTimestamp();
            process.Renew();
        }

        MarkdownTable.Start($"{runs} turns over {rows} rows, of which {right} gave the right sum", "What", "Figure");
        MarkdownTable.Row("Start of a process, ms", MarkdownTable.Figure(waits[0]));
        MarkdownTable.Row("A run in a ready interpreter, ms: median / 99th percentile", Spread(times));
        MarkdownTable.Row("Making the next interpreter, ms: median / 99th percentile", Spread(waits.Skip(1)));
        MarkdownTable.Row(
            "Memory of the process in each tenth of the turns, most MB",
            string.Join(
                " / ",
                memory.Chunk(Math.Max(1, runs / 10)).Select(tenth => MarkdownTable.Megabytes(tenth.Max()))
            )
        );
        return right == runs ? 0 : 1;
    }

    private static string Spread(IEnumerable<double> values) =>
        values.Order().ToArray() is [_, ..] sorted
            ? MarkdownTable.Figures(sorted[sorted.Length / 2], sorted[sorted.Length * 99 / 100])
            : "n/a";
}
