using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using static Formwork.Benchmarks.MarkdownTable;

namespace Formwork.Benchmarks.Masks;

/// <summary>Prints the tables of a MaskBench run.</summary>
internal static partial class MaskReport
{
    public static void Print(List<EngineRun> runs)
    {
        Console.WriteLine(
            $"{runs[0].Judged.Length:N0} schemas, {runs[0].Timed.Results.Length:N0} of them timed. One thread, "
                + $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, "
                + $"{Environment.ProcessorCount} cores."
        );
        PrintOutcomes(WithPeer(runs));
        if (runs[0].Peer is not null)
        {
            PrintRatios(runs);
        }

        Start(
            "Vocabulary",
            "Engine",
            "Build, first / warm (ms)",
            "Memory (MB)",
            "With its caches, after the pass (MB)",
            "Collector pauses in the pass (ms)"
        );
        foreach (EngineRun run in WithPeer(runs))
        {
            MaskPass pass = run.Timed;
            Row(
                run.Name,
                Figures(run.ColdVocabulary.Milliseconds, pass.Vocabulary.Milliseconds),
                Megabytes(pass.Vocabulary.Bytes),
                Megabytes(pass.BytesAtEnd),
                Figure(pass.CollectorPause.TotalMilliseconds)
            );
        }

        foreach (EngineRun run in runs)
        {
            PrintCauses(run, Outcome.Refused);
            PrintCauses(run, Outcome.Crashed);
        }
    }

    /// <summary>The runs, after the peer's first.</summary>
    public static List<EngineRun> WithPeer(List<EngineRun> runs) => runs[0].Peer is { } peer ? [peer, .. runs] : runs;

    private static void PrintOutcomes(List<EngineRun> runs)
    {
        Start(
            "Each engine on all that it compiles",
            "Engine",
            "Pass",
            "Refused",
            "Valid rejected",
            "Invalid accepted",
            "Mask mean / p50 / p99 (µs)",
            "First mask p50 / p99 (ms)"
        );
        foreach (EngineRun run in runs)
        {
            int Count(Outcome outcome) => run.Judged.Count(result => result.Outcome == outcome);
            var times = Times.Of([.. run.Timed.Results.Where(result => result.Compiled)]);
            Row(
                run.Name,
                $"{Count(Outcome.Pass):N0} ({100.0 * Count(Outcome.Pass) / run.Judged.Length:F1}%)",
                $"{Count(Outcome.Refused):N0}",
                $"{Count(Outcome.ValidRejected):N0}",
                $"{Count(Outcome.InvalidAccepted):N0}",
                Figures(times.Mean, times.Median, times.Tail),
                Figures(times.FirstMedian, times.FirstTail)
            );
        }
    }

    private static void PrintRatios(List<EngineRun> runs)
    {
        Start(
            "Over the schemas that both engines compile",
            "Engine",
            "Schemas",
            "Mask mean (µs)",
            "Mask p50 (µs)",
            "Mask p99 (µs)",
            "First mask p50 (ms)",
            "First mask p99 (ms)"
        );
        foreach (EngineRun run in runs)
        {
            EngineRun peer = run.Peer!;
            var pairs = run
                .Timed.Results.Zip(peer.Timed.Results)
                .Where(pair => pair.First.Compiled && pair.Second.Compiled)
                .ToList();
            double[] ours = Times.Of([.. pairs.Select(pair => pair.First)]).All;
            double[] theirs = Times.Of([.. pairs.Select(pair => pair.Second)]).All;
            Row([peer.Name, $"{pairs.Count:N0}", .. theirs.Select(Figure)]);
            Row([
                run.Name,
                $"{pairs.Count:N0}",
                .. ours.Zip(theirs, (our, their) => $"{Figure(our)} ({Ratio(our, their)})"),
            ]);
        }
    }

    private static string Ratio(double ours, double theirs) =>
        ours <= theirs ? $"1/{theirs / ours:F1}" : $"{ours / theirs:F1}×";

    private static void PrintCauses(EngineRun run, Outcome outcome)
    {
        var causes = run
            .Judged.Where(result => result.Outcome == outcome)
            .GroupBy(result => Particulars().Replace(result.Reason!.Split('\t')[0], "…").Split(". ")[0])
            .OrderByDescending(group => group.Count())
            .ToList();
        if (causes.Count > 0)
        {
            Start($"{outcome} by cause: {run.Name}", "Schemas", "Cause", "Example");
            causes.ForEach(cause => Row($"{cause.Count()}", cause.Key, cause.First().Source.Id));
        }
    }

    /// <summary>The quoted texts and numbers that differ between messages of one cause.</summary>
    [GeneratedRegex(
        """
            "[^"]*"|`[^`]*`|(?<!\w)'[^']*'|\d+(,\d+)*
            """
    )]
    private static partial Regex Particulars();

    private sealed record Times(double Mean, double Median, double Tail, double FirstMedian, double FirstTail)
    {
        public double[] All => [Mean, Median, Tail, FirstMedian, FirstTail];

        public static Times Of(SchemaResult[] results)
        {
            float[] masks = [.. results.SelectMany(result => result.MaskMicroseconds)];
            float[] firsts = [.. results.Select(result => (float)result.FirstMaskMilliseconds)];
            Array.Sort(masks);
            Array.Sort(firsts);
            return new Times(
                masks.Length == 0 ? double.NaN : masks.Average(),
                Quantile(masks, 0.5),
                Quantile(masks, 0.99),
                Quantile(firsts, 0.5),
                Quantile(firsts, 0.99)
            );
        }

        private static double Quantile(float[] sorted, double share) =>
            sorted.Length == 0 ? double.NaN : sorted[(int)(sorted.Length * share)];
    }
}
