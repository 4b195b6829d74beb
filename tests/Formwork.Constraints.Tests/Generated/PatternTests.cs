using System.Text.Json;

namespace Formwork.Constraints.Tests.Generated;

public sealed class PatternTests
{
    [Fact]
    public void GeneratedPatterns_MatchAsNodeDoes()
    {
        using NodeOracle node = Trials.StartNode();
        var checks = new OracleChecks(new PatternOracle(node));
        Trials.Run(Trials.Seeds(1500).Select(Generate), trial =>
            checks.Instances(
                trial,
                random => new PatternGenerator(random).Text(),
                value => value?.GetValueKind() == JsonValueKind.String
            )
        );
        Trials.Log($"{checks}");
        Assert.True(
            Math.Min(checks.Valid, checks.Invalid) > Math.Max(10_000, checks.Undecided),
            $"Too few were judged: {checks}"
        );
        Assert.True(checks.Refusals.Count < Trials.Seeds(1500).Count() / 20, $"Too many were refused: {checks}");
    }

    [Fact]
    public void WalksThroughPatternsWithLengths_MeetNoDeadEndAndMatchInNode()
    {
        using NodeOracle node = Trials.StartNode();
        var checks = new OracleChecks(new PatternOracle(node));
        var tokens = TestVocabulary.Awkward(5);
        Trials.Run(Trials.Seeds(600).Select(Generate), trial =>
            checks.Walks(trial, tokens, StepChecks.Ending | StepChecks.SideSteps, count: 4, budget: 10)
        );
        Assert.True(checks.Valid > 1000, $"Too few were judged: {checks}");
    }

    internal static Trial Generate(int seed)
    {
        var generator = new PatternGenerator(new Random(seed));
        return new Trial(seed, generator.Schema(generator.Pattern()));
    }
}
