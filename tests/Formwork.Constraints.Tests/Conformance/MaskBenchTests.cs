namespace Formwork.Constraints.Tests.Conformance;

public sealed class MaskBenchTests
{
    [Fact]
    public void EverySchema_HoldsItsBaselineAndAcceptsNothingInvalid()
    {
        TestVocabulary tokens = MaskBench.Llama;
        List<CaseResult> results = [];
        Trials.Run(MaskBench.Cases.Select(source => new Trial(source.Index, source.Schema, Source: source.Id)), trial =>
            results.Add(Judge(trial, tokens))
        );

        Trials.Log(
            string.Join(
                ", ",
                results
                    .CountBy(result => result.Outcome)
                    .Select(count => $"{count.Key} {count.Value} ({100.0 * count.Value / results.Count:F1}%)")
            )
        );
        Baseline.AssertNone(
            "accept an invalid instance",
            results.Where(result => result.Outcome == Outcome.InvalidAccepted)
        );
        Baseline.Hold("maskbench", results);
    }

    private static CaseResult Judge(Trial trial, TestVocabulary tokens)
    {
        if (trial.TryCompile(out SchemaException? refusal) is not { } grammar)
        {
            return new CaseResult(trial.Source, Outcome.Refused, refusal!.Message);
        }

        MaskBenchInstance? wrong = MaskBench
            .InstancesOf(trial)
            .Where(instance =>
                new CheckedAnswer(grammar, tokens, StepChecks.None).Follow(instance.Tokens) != instance.Valid
            )
            .MinBy(instance => instance.Valid);
        return wrong is null
            ? new CaseResult(trial.Source, Outcome.Right)
            : new CaseResult(
                trial.Source,
                wrong.Valid ? Outcome.ValidRejected : Outcome.InvalidAccepted,
                Show.Bytes(MaskBench.TextOf(wrong))
            );
    }
}
