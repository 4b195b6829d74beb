using System.Globalization;

namespace Formwork.Constraints.Tests;

/// <summary>Runs a check over many trials, and fails with a shrunk case of each kind of fault.</summary>
internal static class Trials
{
    private const int MostKinds = 4;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>FORMWORK_TEST_EFFORT multiplies the trials, for a deeper run than CI's.</summary>
    private static readonly int Effort = int.Parse(
        Environment.GetEnvironmentVariable("FORMWORK_TEST_EFFORT") ?? "1",
        CultureInfo.InvariantCulture
    );

    public static TheoryData<string> Modes => [.. Trial.Modes.Keys];

    /// <summary>Seeds that differ from mode to mode, so that the modes together cover more schemas.</summary>
    public static IEnumerable<int> Seeds(int count, string mode = Trial.Default) =>
        Enumerable.Range(Trial.Modes.Keys.ToList().IndexOf(mode) * 1_000_000, count * Effort);

    public static IEnumerable<Trial> Generated(int count, string mode = Trial.Default) =>
        Seeds(count, mode).Select(seed => Trial.Generated(seed, mode));

    /// <summary>An even sample of about <paramref name="count"/> MaskBench schemas, another for each mode.</summary>
    public static IEnumerable<Trial> FromMaskBench(int count, string mode)
    {
        MaskBenchCase[] cases = MaskBench.Cases;
        int stride = Math.Max(1, cases.Length / (count * Effort));
        int offset = Trial.Modes.Keys.ToList().IndexOf(mode);
        return cases
            .Where(source => (source.Index + offset) % stride == 0)
            .Select(source => new Trial(source.Index, source.Schema, mode, source.Id));
    }

    public static void Run(IEnumerable<Trial> trials, Action<Trial> check)
    {
        List<(Trial Trial, FindingException Finding)> failures = [];
        int count = 0;
        foreach (Trial trial in trials)
        {
            // A trial that hangs cannot fail, so it is named while it runs.
            using var watchdog = new Timer(
                _ => Console.Error.WriteLine($"Still running: {trial}"),
                null,
                Patience,
                Timeout.InfiniteTimeSpan
            );
            TestContext.Current.CancellationToken.ThrowIfCancellationRequested();
            count++;
            if (FindingException.Catch(() => check(trial)) is { } finding)
            {
                failures.Add((trial, finding));
            }
        }

        Assert.NotEqual(0, count);
        var reports = failures
            .GroupBy(failure => failure.Finding.Kind)
            .Take(MostKinds)
            .Select(kind =>
            {
                (Trial trial, FindingException finding) = kind.MinBy(failure => failure.Trial.Schema.Length);
                return $"[{kind.Count()}×] {Shrinker.Report(trial, finding, check)}";
            });
        if (failures.Count > 0)
        {
            Assert.Fail($"{failures.Count} of {count} trials failed.\n{string.Join("\n\n", reports)}");
        }
    }

    public static NodeOracle StartNode()
    {
        var node = NodeOracle.TryStart();
        Prerequisites.Require(node is not null, NodeOracle.Missing);
        return node!;
    }

    public static void Log(string text) => TestContext.Current.TestOutputHelper!.WriteLine(text);
}
