using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Code;

namespace Formwork.Tests;

/// <summary>
/// A scripted model that runs some pieces of code, one after another. It then answers with what the last one printed,
/// which it can know only from its prompt.
/// </summary>
internal sealed partial class CodingModel(params string[] pieces)
{
    public const string Order = "item,amount\nbolts,12.50\n\"nuts, Ø8\",7.25\nwashers,103.10\n";
    public const string Total = """{"total": 122.85}""";
    public const string Schema =
        """{"type": "object", "properties": {"total": {"type": "number"}}, "required": ["total"]}""";

    /// <summary>From the last output, the answer.</summary>
    public Func<string, string> Answer { get; init; } = output => $$"""{"total": {{output}}}""";

    /// <summary>What to write to any other prompt.</summary>
    public Func<string, string?> Otherwise { get; init; } = _ => null;

    public int ContextSize { get; init; } = 8192;

    /// <summary>The last prompt that asked for the answer itself.</summary>
    public string Prompt { get; private set; } = "";

    public static string Summing(string file) =>
        $"import csv, decimal\nprint(sum(decimal.Decimal(row['amount']) for row in csv.DictReader(open('{file}'))))";

    public static void RequireSandbox() =>
        Prerequisites.Require(Sandbox.Missing is null, "Run 'dotnet run --project src/Formwork.Sandbox -- set-up'.");

    public IGenerator Open() =>
        new ScriptedModel((prompt, written) => ScriptedModel.Rest(Reply(prompt), written))
        {
            ContextSize = ContextSize,
        }.Open();

    public string Reply(string prompt)
    {
        bool Has(string text) => prompt.Contains(text, StringComparison.Ordinal);
        MatchCollection results = Result().Matches(prompt);
        if (Otherwise(prompt) is { } other)
        {
            return other;
        }

        if (prompt.EndsWith("in plain sentences.", StringComparison.Ordinal))
        {
            return $"Thought {results.Count}.";
        }

        if (Has("Which function") || Has("another call"))
        {
            return results.Count < pieces.Length && !Has("another call") ? "run_python" : "none";
        }

        if (Has("Write the code") || Has("Write the arguments"))
        {
            string code = pieces.ElementAtOrDefault(results.Count) ?? "pass";
            return Has("Write the code") ? $"{code}\n```\nThat is the code." : JsonSerializer.Serialize(new { code });
        }

        Prompt = prompt;
        return Answer(results is [.., var last] ? last.Groups[1].Value : "0");
    }

    [GeneratedRegex(@"run_python returned: ([\d.]*)")]
    private static partial Regex Result();
}
