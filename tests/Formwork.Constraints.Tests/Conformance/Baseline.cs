namespace Formwork.Constraints.Tests.Conformance;

/// <summary>How a schema and its instances fared, from best to worst.</summary>
internal enum Outcome
{
    Right,
    Refused,
    ValidRejected,
    InvalidAccepted,
}

/// <summary>A case's outcome, and the refusal or the text behind it.</summary>
internal sealed record CaseResult(string Name, Outcome Outcome, string Detail = "");

/// <summary>
/// A checked-in list of the cases that are not right. A run must match it, and it can be rewritten only for the better.
/// </summary>
internal static class Baseline
{
    private const string UpdateVariable = "FORMWORK_UPDATE_BASELINES";

    public static void Hold(string name, IReadOnlyCollection<CaseResult> results)
    {
        string path = Path.Combine(
            Prerequisites.RepositoryRoot,
            "tests",
            "Formwork.Constraints.Tests",
            "Conformance",
            "Baselines",
            $"{name}.tsv"
        );
        bool update = Environment.GetEnvironmentVariable(UpdateVariable) == "1";
        if (File.Exists(path) || !update)
        {
            var recorded = File.ReadLines(path)
                .Select(line => line.Split('\t'))
                .ToDictionary(cells => cells[1], cells => Enum.Parse<Outcome>(cells[0]));
            AssertNone(
                "are worse than the baseline",
                results.Where(result => result.Outcome > recorded.GetValueOrDefault(result.Name))
            );
            AssertNone(
                $"are better than the baseline; run the tests with {UpdateVariable}=1 to record that",
                results.Where(result => !update && result.Outcome < recorded.GetValueOrDefault(result.Name))
            );
        }

        if (update)
        {
            var lines = results
                .Where(result => result.Outcome != Outcome.Right)
                .OrderBy(result => result.Name, StringComparer.Ordinal);
            File.WriteAllText(path, string.Concat(lines.Select(result => $"{result.Outcome}\t{result.Name}\n")));
        }
    }

    public static void AssertNone(string complaint, IEnumerable<CaseResult> results)
    {
        CaseResult[] found = [.. results];
        Assert.True(
            found.Length == 0,
            $"{found.Length} cases {complaint}:\n{string.Join('\n', found.Take(25).Select(result => $"{result.Outcome} {result.Name}: {Show.Cut(result.Detail, 600)}"))}"
        );
    }
}
