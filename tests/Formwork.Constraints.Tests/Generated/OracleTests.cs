namespace Formwork.Constraints.Tests.Generated;

public sealed class OracleTests
{
    [Theory]
    [InlineData("Default", 2000)]
    [InlineData("Declared", 300)]
    [InlineData("ForGeneration", 300)]
    public void RandomAndMutatedInstances_AreJudgedAsJsonSchemaNetDoes(string mode, int count)
    {
        var checks = new OracleChecks(new JsonSchemaNetOracle());
        Trials.Run(Trials.Generated(count, mode), trial =>
            checks.Instances(trial, random => new ValueGenerator(random).Value(3))
        );
        Trials.Log($"{checks}");
        Assert.True(
            Math.Min(checks.Valid, checks.Invalid) > Math.Max(count * 5, checks.Undecided),
            $"Too few were judged: {checks}"
        );
        Assert.True(checks.Refusals.Count < Trials.Seeds(count).Count() / 10, $"Too many were refused: {checks}");
    }

    [Theory]
    [MemberData(nameof(Trials.Modes), MemberType = typeof(Trials))]
    public void WalksOverGeneratedSchemas_MeetNoDeadEndAndPassJsonSchemaNet(string mode)
    {
        var checks = new OracleChecks(new JsonSchemaNetOracle());
        var tokens = TestVocabulary.Awkward(4);
        Trials.Run(Trials.Generated(500, mode), trial =>
            checks.Walks(trial, tokens, StepChecks.Ending | StepChecks.SideSteps, count: 4, budget: 30)
        );
        Trials.Log($"{checks}");
        Assert.True(checks.Valid > Math.Max(1000, checks.Undecided), $"Too few were judged: {checks}");
    }

    [Theory]
    [InlineData("Default")]
    [InlineData("ForGeneration")]
    public void WalksOverMaskBenchSchemas_MeetNoDeadEndAndPassAjv(string mode)
    {
        TestVocabulary tokens = MaskBench.Llama;
        using NodeOracle node = Trials.StartNode();
        var checks = new OracleChecks(node);
        Trials.Run(Trials.FromMaskBench(250, mode), trial =>
            checks.Walks(trial, tokens, StepChecks.Ending, count: 2, budget: 80)
        );
        Trials.Log($"{checks}");
        Assert.True(checks.Valid > Math.Max(300, checks.Undecided), $"Too few were judged: {checks}");
    }

    [Theory]
    [InlineData("date")]
    [InlineData("time")]
    [InlineData("date-time")]
    [InlineData("duration")]
    [InlineData("email")]
    [InlineData("hostname")]
    [InlineData("ipv4")]
    [InlineData("ipv6")]
    [InlineData("uri")]
    [InlineData("uri-reference")]
    [InlineData("uuid")]
    [InlineData("json-pointer")]
    public void WalksThroughAFormat_MeetNoDeadEndAndPassAjv(string format)
    {
        using NodeOracle node = Trials.StartNode();
        var checks = new OracleChecks(node);
        var trials = Trials
            .Seeds(4)
            .Select(seed => new Trial(
                seed,
                $$"""{"type":"string","format":"{{format}}","minLength":{{seed % 2 * 7}},"maxLength":40}"""
            ));
        Trials.Run(trials, trial =>
            checks.Walks(trial, TestVocabulary.Bytes, StepChecks.Ending, count: 15, budget: 50)
        );
        Assert.True(checks.Valid >= 60, $"Too few were judged: {checks}");
    }
}
