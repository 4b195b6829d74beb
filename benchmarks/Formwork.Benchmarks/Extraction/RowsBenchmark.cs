using System.Diagnostics;

namespace Formwork.Benchmarks.Extraction;

internal static class RowsBenchmark
{
    public const string Help = """
        rows      The time and peak memory of `formwork extract` with the sample model, at one and ten times a table's size.
          --rows N        Rows in the smaller table (10000)
          --outputs LIST  The kinds of output (jsonl,csv,db)
        """;

    public static int Run(Arguments arguments)
    {
        int rows = arguments.Number("--rows", 10_000);
        string[] kinds = (arguments.Text("--outputs") ?? "jsonl,csv,db").Split(',');
        arguments.RejectUnread();

        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-");
        try
        {
            MarkdownTable.Start(
                "extract with the sample model",
                "Output",
                "Rows",
                "Seconds",
                "Processor seconds",
                "Peak MB",
                "Seconds to resume when done"
            );
            foreach (int count in new[] { rows, rows * 10 })
            {
                File.WriteAllLines(
                    Path.Combine(folder.FullName, "tickets.csv"),
                    Enumerable
                        .Range(0, count)
                        .Select(id =>
                            $"{id},Invented ticket {id}: "
                            + $"the parcel came {id % 9} days late and its lid was cracked. Please send another."
                        )
                        .Prepend("id,text")
                );
                foreach (string kind in kinds)
                {
                    (double seconds, double processorSeconds, long peak) = Extract(folder.FullName, $"{count}.{kind}");
                    MarkdownTable.Row(
                        kind,
                        $"{count:N0}",
                        MarkdownTable.Figure(seconds),
                        MarkdownTable.Figure(processorSeconds),
                        MarkdownTable.Megabytes(peak),
                        MarkdownTable.Figure(Extract(folder.FullName, $"{count}.{kind}").Seconds)
                    );
                }
            }

            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (double Seconds, double ProcessorSeconds, long PeakBytes) Extract(string folder, string output)
    {
        string[] arguments =
        [
            "extract",
            "tickets.csv",
            "--fields",
            "days_late int, faults list",
            "--model",
            "sample",
            "--out",
            output,
        ];
        long start = Stopwatch.GetTimestamp();
        using var process = Process.Start(FormworkProgram.With(arguments, folder, readsErrors: true))!;
        Task<string> log = process.StandardError.ReadToEndAsync();
        (double processorSeconds, long peak) = (0, 0);
        try
        {
            // A process's figures go with it, so they are read while it runs.
            while (!process.WaitForExit(50))
            {
                process.Refresh();
                (processorSeconds, peak) = (
                    process.TotalProcessorTime.TotalSeconds,
                    Math.Max(peak, process.PeakWorkingSet64)
                );
            }
        }
        catch (Exception fault) when (fault is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            process.WaitForExit();
        }

        return process.ExitCode == 0
            ? (Stopwatch.GetElapsedTime(start).TotalSeconds, processorSeconds, peak)
            : throw new UsageException($"extract failed: {log.Result}");
    }
}
