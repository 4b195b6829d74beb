using System.Text.Json;
using Json.Schema;

namespace Formwork.Cli.Tests;

/// <summary>How a run of the program ended.</summary>
internal sealed record Outcome(int ExitCode, string Stdout, string Stderr)
{
    /// <summary>Asserts success, and returns stdout without its last line feed.</summary>
    public string Result()
    {
        Assert.True(ExitCode == 0, Stderr);
        Assert.EndsWith("\n", Stdout);
        return Stdout[..^1];
    }

    /// <summary>Asserts success with JSON that an independent validator accepts.</summary>
    public JsonElement ResultFitting(string schema)
    {
        var answer = JsonElement.Parse(Result());
        Assert.True(
            JsonSchema
                .FromText(schema)
                .Evaluate(answer, new EvaluationOptions { RequireFormatValidation = true })
                .IsValid,
            Stdout
        );
        return answer;
    }

    /// <summary>Asserts that the run ended with one message, and returns it.</summary>
    public string Error(int exitCode)
    {
        string[] lines = Stderr.TrimEnd().Split('\n');
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}: {Stderr}");
        Assert.Equal(lines[^1], Assert.Single(lines, line => line.StartsWith("error: ", StringComparison.Ordinal)));
        Assert.DoesNotContain("Exception", Stderr);
        Assert.True(exitCode > 128 || Stdout.Length == 0, Stdout);
        return lines[^1];
    }
}
