using Formwork.Extraction.Scoring;

namespace Formwork.Benchmarks.Records;

/// <summary>One engine's answers to some records, scored.</summary>
internal sealed record Trial(string Engine, IReadOnlyList<ScoredRecord> Records, double Seconds)
{
    public Tally Total => Tally.Of(Records.SelectMany(record => record.Verdicts));

    /// <summary>In this mean a record with thousands of values counts no more than one with ten.</summary>
    public double MeanShareRight => Mean(Records.Select(record => Tally.Of(record.Verdicts).ShareRight));

    /// <summary>How well confidence ranks right values above wrong and invented ones, over all fields.</summary>
    public double Auroc => AurocOf(Ranked);

    /// <summary>The mean of the same within each field that has values of both kinds.</summary>
    public double AurocWithinFields => Mean(Ranked.GroupBy(value => value.Field).Select(AurocOf));

    private IEnumerable<RankedValue> Ranked =>
        from record in Records
        from verdict in record.Verdicts
        where verdict.Pointer is not null && record.Answer.Confidences.ContainsKey(verdict.Pointer)
        select new RankedValue(
            (record.Task, verdict.Field),
            record.Answer.Confidences[verdict.Pointer!],
            verdict.Finding == Finding.Right
        );

    public static async Task<Trial> RunAsync(IRecordEngine engine, LabelledTask task, TimeSpan limit)
    {
        Pass pass = await engine.AnswerAsync(task, limit);
        return new Trial(
            engine.Name,
            [
                .. task.Records.Zip(pass.Answers, (record, answer) =>
                    new ScoredRecord(task.Name, record, answer, Judge.Compare(record.Expected, answer.Data))
                ),
            ],
            pass.Seconds
        );
    }

    /// <summary>Those of each engine, as one.</summary>
    public static IEnumerable<Trial> Join(IEnumerable<Trial> trials) =>
        trials
            .GroupBy(trial => trial.Engine)
            .Select(own => new Trial(
                own.Key,
                [.. own.SelectMany(trial => trial.Records)],
                own.Sum(trial => trial.Seconds)
            ));

    private static double Mean(IEnumerable<double> values) =>
        values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    /// <summary>The share of the pairs of a right and a wrong value that are in order. A tie counts half.</summary>
    private static double AurocOf(IEnumerable<RankedValue> values)
    {
        double inOrder = 0;
        long right = 0;
        long wrong = 0;
        foreach (
            IGrouping<double, RankedValue> tied in values.GroupBy(value => value.Confidence).OrderBy(tie => tie.Key)
        )
        {
            int rightHere = tied.Count(value => value.IsRight);
            int wrongHere = tied.Count() - rightHere;
            inOrder += rightHere * (wrong + (wrongHere / 2.0));
            (right, wrong) = (right + rightHere, wrong + wrongHere);
        }

        return inOrder / (right * wrong);
    }

    private sealed record RankedValue((string Task, string Name) Field, double Confidence, bool IsRight);
}

internal sealed record ScoredRecord(
    string Task,
    LabelledRecord Record,
    RecordAnswer Answer,
    IReadOnlyList<Verdict> Verdicts
);
