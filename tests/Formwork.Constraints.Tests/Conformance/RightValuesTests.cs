using System.Text;
using System.Text.Json;

namespace Formwork.Constraints.Tests.Conformance;

public sealed class RightValuesTests
{
    [Fact]
    public void GrammarForGeneration_TakesEachRightValueAndNoWrongOne()
    {
        string[] lines = File.ReadAllLines(Prerequisites.Shared("data/right-values.jsonl"));
        Assert.NotEmpty(lines);
        Baseline.AssertNone("are misjudged", lines.SelectMany(line => Misjudged(JsonElement.Parse(line))));
    }

    private static IEnumerable<CaseResult> Misjudged(JsonElement source)
    {
        string name = source.GetProperty("id").GetString()!;
        var trial = new Trial(0, source.GetProperty("schema").GetRawText(), "ForGeneration");
        if (trial.TryCompile(out SchemaException? refusal) is not { } grammar)
        {
            return source.TryGetProperty("may_refuse", out _) ? [] : [new(name, Outcome.Refused, refusal!.Message)];
        }

        return [.. Judge("writes", Outcome.ValidRejected), .. Judge("never", Outcome.InvalidAccepted)];

        IEnumerable<CaseResult> Judge(string list, Outcome fault) =>
            from item in source.GetProperty(list).EnumerateArray()
            let text = item.GetString()!
            let answer = new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.ReferenceMask | StepChecks.Ending)
            where answer.Follow(Encoding.UTF8.GetBytes(text).Select(value => (int)value)) != (list == "writes")
            select new CaseResult(name, fault, text);
    }
}
