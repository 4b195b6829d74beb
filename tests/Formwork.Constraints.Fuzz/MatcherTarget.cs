namespace Formwork.Constraints.Fuzz;

/// <summary>Generated schemas under every set of options, with caches cold, warm and tiny.</summary>
internal sealed class MatcherTarget : ITarget
{
    private readonly JsonSchemaNetOracle _oracle = new();
    private readonly TestVocabulary _warm = TestVocabulary.Awkward(1);
    private readonly TestVocabulary _tiny = TestVocabulary.Awkward(2, TestVocabulary.TinyCache);

    public Trial Generate(int seed) =>
        Trial.Generated(seed, new Random(~seed).Pick([Trial.Default, Trial.Default, .. Trial.Modes.Keys]));

    public void Check(Trial trial)
    {
        var checks = new OracleChecks(_oracle);
        TestVocabulary tokens = (trial.Seed % 4) switch
        {
            0 => TestVocabulary.Awkward(trial.Seed),
            1 => _tiny,
            _ => _warm,
        };
        checks.Instances(trial, random => new ValueGenerator(random).Value(3));
        checks.Walks(
            trial,
            tokens,
            StepChecks.ReferenceMask | StepChecks.Ending | StepChecks.SideSteps,
            count: 3,
            budget: 40
        );
    }
}
