namespace Formwork.Constraints.Tests.Generated;

public sealed class ReferenceMaskTests
{
    [Theory]
    [MemberData(nameof(Trials.Modes), MemberType = typeof(Trials))]
    public void ColdCaches_MasksEqualTheReference(string mode) =>
        Trials.Run(Trials.Generated(150, mode), trial =>
            Walk(trial, TestVocabulary.Awkward(trial.Seed), walks: 2, budget: 20)
        );

    [Theory]
    [MemberData(nameof(Trials.Modes), MemberType = typeof(Trials))]
    public void CachesWarmedByOtherSchemas_MasksEqualTheReference(string mode)
    {
        var tokens = TestVocabulary.Awkward(1);
        Trials.Run(Trials.Generated(300, mode), trial => Walk(trial, tokens, walks: 3, budget: 20));
    }

    [Theory]
    [MemberData(nameof(Trials.Modes), MemberType = typeof(Trials))]
    public void TinyCaches_MasksEqualTheReference(string mode)
    {
        var tokens = TestVocabulary.Awkward(2, TestVocabulary.TinyCache);
        Trials.Run(Trials.Generated(150, mode), trial => Walk(trial, tokens, walks: 2, budget: 20));
    }

    [Fact]
    public void GeneratedPatterns_MasksEqualTheReference()
    {
        var tokens = TestVocabulary.Awkward(3);
        Trials.Run(Trials.Seeds(400).Select(PatternTests.Generate), trial => Walk(trial, tokens, walks: 2, budget: 8));
    }

    [Theory]
    [MemberData(nameof(Trials.Modes), MemberType = typeof(Trials))]
    public void RealInstancesCutAtRandom_MasksEqualTheReference(string mode) =>
        Trials.Run(Trials.FromMaskBench(60, mode), trial =>
        {
            byte[][] texts = [.. MaskBench.InstancesOf(trial).Take(2).Select(MaskBench.TextOf)];
            if (texts.Length > 0 && trial.TryCompile() is { } grammar)
            {
                var tokens = TestVocabulary.Awkward(trial.Seed, texts: texts);
                Array.ForEach(texts, text =>
                    new CheckedAnswer(grammar, tokens, StepChecks.ReferenceMask).Follow(
                        tokens.Vocabulary.Spell(text)!.Take(100)
                    )
                );
            }
        });

    [Theory]
    [InlineData("Default", null)]
    [InlineData("Declared", TestVocabulary.TinyCache)]
    [InlineData("ForGeneration", null)]
    public void RealInstancesInLlamaTokens_MasksEqualTheReference(string mode, long? cacheBytes)
    {
        TestVocabulary tokens = cacheBytes is null ? MaskBench.Llama : MaskBench.NewLlama(cacheBytes);
        Trials.Run(Trials.FromMaskBench(6, mode), trial =>
        {
            if (MaskBench.InstancesOf(trial) is [var instance, ..] && trial.TryCompile() is { } grammar)
            {
                new CheckedAnswer(grammar, tokens, StepChecks.ReferenceMask).Follow(instance.Tokens.Take(20));
            }
        });
    }

    [Theory]
    [InlineData("Default")]
    [InlineData("Relaxed")]
    public void WalksInLlamaTokens_MasksEqualTheReference(string mode)
    {
        TestVocabulary tokens = MaskBench.Llama;
        Trials.Run(Trials.Generated(20, mode), trial => Walk(trial, tokens, walks: 1, budget: 8));
    }

    private static void Walk(Trial trial, TestVocabulary tokens, int walks, int budget)
    {
        var random = new Random(trial.Seed);
        Grammar? grammar = trial.TryCompile();
        for (int walk = 0; walk < walks && grammar is not null; walk++)
        {
            new CheckedAnswer(grammar, tokens, StepChecks.ReferenceMask).Walk(random, budget);
        }
    }
}
