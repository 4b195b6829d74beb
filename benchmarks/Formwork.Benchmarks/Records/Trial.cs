using System.Diagnostics;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// One engine's pass over one task, from a cold cache, and then over its first records one at a time.
/// </summary>
internal sealed record Trial(LabelledTask Task, RecordAnswer[] Answers, double Rate, double SecondsAlone)
{
    /// <summary>The share of the pass's time that was spent outside llama.cpp.</summary>
    public double OwnShare { get; private init; } = double.NaN;

    /// <summary>The tokens that the model read for each record, prompt, options and drafts included.</summary>
    public double TokensRead { get; private init; } = double.NaN;

    public IEnumerable<(string Pointer, bool IsRight, double? Confidence)> Fields =>
        Task
            .Records.Zip(Answers)
            .SelectMany(pair =>
                pair.First.Judge(pair.Second.Text)
                    .Select(each =>
                        (
                            each.Pointer,
                            each.IsRight,
                            pair.Second.Fields.FirstOrDefault(note => note.Pointer == each.Pointer)?.Confidence
                        )
                    )
            );

    /// <summary>For each field that was reported as overruled, whether it is right.</summary>
    public IEnumerable<bool> Overruled =>
        Task
            .Records.Zip(Answers)
            .SelectMany(pair =>
                pair.First.Judge(pair.Second.Text)
                    .Where(each => pair.Second.Overruled.Any(report => report.Pointer == each.Pointer))
                    .Select(each => each.IsRight)
            );

    public double Accuracy => Fields.Average(each => each.IsRight ? 1.0 : 0);

    public static async Task<Trial> RunAsync(IRecordEngine engine, LabelledTask task, int alone)
    {
        var answers = new RecordAnswer[task.Records.Count];
        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(
            0,
            answers.Length,
            new ParallelOptions { MaxDegreeOfParallelism = RecordsBenchmark.AtOnce },
            async (index, _) => answers[index] = await engine.AnswerAsync(task, task.Records[index].Text)
        );
        var trial = new Trial(task, answers, answers.Length / clock.Elapsed.TotalSeconds, double.NaN);
        if (engine is LocalEngine { Model: var model })
        {
            trial = trial with
            {
                OwnShare = 1 - (model.Clock.Elapsed / clock.Elapsed),
                TokensRead = (double)model.TokensRead / answers.Length,
            };
        }

        clock.Restart();
        LabelledText[] first = [.. task.Records.Take(alone)];
        foreach (LabelledText record in first)
        {
            await engine.AnswerAsync(task, record.Text);
        }

        return trial with
        {
            SecondsAlone = clock.Elapsed.TotalSeconds / first.Length,
        };
    }
}
