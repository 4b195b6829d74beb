using System.Diagnostics;

namespace Formwork.Constraints.Fuzz;

/// <summary>Runs trials on one thread, and prints the first finding of each kind, shrunk.</summary>
internal static class FuzzLoop
{
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Hung = TimeSpan.FromSeconds(60);

    /// <summary>Gives the number of kinds found.</summary>
    public static int Run(ITarget target, IEnumerable<Trial> trials, TimeSpan duration)
    {
        // A stack overflow ends the process with no chance to report, so the trial is noted beforehand.
        string notePath = Path.GetTempFileName();
        using var note = new StreamWriter(
            new FileStream(notePath, FileMode.Create, FileAccess.Write, FileShare.Read, 0, FileOptions.DeleteOnClose)
        )
        {
            AutoFlush = true,
        };
        Console.Error.WriteLine($"If the process dies, its last seed is in {notePath}.");
        Trial? current = null;
        using var watchdog = new Timer(_ =>
        {
            Console.WriteLine($"Hang: no end after {Hung.TotalSeconds} s\n  {current}");
            Environment.Exit(1);
        });

        void Check(Trial trial)
        {
            current = trial;
            watchdog.Change(Hung, Timeout.InfiniteTimeSpan);
            long trialStart = Stopwatch.GetTimestamp();
            target.Check(trial);
            if (Stopwatch.GetElapsedTime(trialStart) > Slow)
            {
                throw new FindingException("Slow", $"{Stopwatch.GetElapsedTime(trialStart).TotalSeconds:F1} s");
            }
        }

        Dictionary<string, List<int>> seedsByKind = [];
        int count = 0;
        long start = Stopwatch.GetTimestamp();
        foreach (Trial trial in trials.TakeWhile(_ => Stopwatch.GetElapsedTime(start) < duration))
        {
            count++;
            note.BaseStream.Position = 0;
            note.WriteLine(trial.Seed);
            if (FindingException.Catch(() => Check(trial)) is { } finding)
            {
                if (seedsByKind.TryAdd(finding.Kind, []))
                {
                    Console.WriteLine($"{Shrinker.Report(trial, finding, Check)}\n");
                }

                seedsByKind[finding.Kind].Add(trial.Seed);
            }
        }

        Console.WriteLine($"{count:N0} trials, {seedsByKind.Count} kinds of finding.");
        foreach ((string kind, List<int> seeds) in seedsByKind)
        {
            Console.WriteLine($"{seeds.Count,7}  {kind} (seeds {string.Join(' ', seeds.Take(8))})");
        }

        return seedsByKind.Count;
    }
}
