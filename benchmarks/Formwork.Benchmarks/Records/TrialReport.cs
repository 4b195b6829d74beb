using System.Text.Json;
using Formwork.Extraction.Scoring;
using static Formwork.Benchmarks.MarkdownTable;

namespace Formwork.Benchmarks.Records;

/// <summary>The rows of the benchmark's tables, and the lines of its file of answers.</summary>
internal static class TrialReport
{
    private const string Auroc = "AUROC: all / within a field";

    private static readonly string[] Counts = ["Engine", "Right", "Wrong", "Missed", "Invented", "Share right"];

    public static void StartRecords(string title) =>
        Start(title, [.. Counts, "Fields equal", "Records a second", Auroc, "Equal, by field", "Failed"]);

    public static void AddRecords(Trial trial)
    {
        IEnumerable<string> fields = trial
            .Records.SelectMany(record => record.Verdicts)
            .Where(verdict => verdict.Field.Length > 0)
            .GroupBy(verdict => verdict.Field)
            .Select(field => $"{field.Key} {Percent(Tally.Of(field).ShareEqual)}");
        Row([
            .. CountsOf(trial),
            Percent(trial.Total.ShareRight),
            Percent(trial.Total.ShareEqual),
            Timing(trial.Records.Count / trial.Seconds),
            AurocOf(trial),
            string.Join(", ", fields),
            Failures(trial),
        ]);
    }

    public static void StartDocuments(string title) =>
        Start(title, ["Documents", "Pages", .. Counts, "Seconds", Auroc, "Failed"]);

    public static void AddDocuments(string name, int pages, Trial trial) =>
        Row([
            name,
            $"{pages}",
            .. CountsOf(trial),
            Percent(trial.MeanShareRight),
            Timing(trial.Seconds),
            AurocOf(trial),
            Failures(trial),
        ]);

    public static void WriteAnswers(Trial trial, TextWriter file)
    {
        foreach ((string task, LabelledRecord record, RecordAnswer answer, var verdicts) in trial.Records)
        {
            var line = new
            {
                engine = trial.Engine,
                task,
                id = record.Id,
                expected = record.Expected,
                answer = answer.Data,
                failure = answer.Failure,
                warnings = answer.Warnings,
                values = verdicts.Select(verdict => new
                {
                    field = verdict.Field,
                    pointer = verdict.Pointer,
                    finding = verdict.Finding.ToString(),
                    confidence = verdict.Pointer is { } pointer
                    && answer.Confidences.TryGetValue(pointer, out double sure)
                        ? sure
                        : (double?)null,
                }),
            };
            file.WriteLine(JsonSerializer.Serialize(line));
        }

        file.Flush();
    }

    private static string[] CountsOf(Trial trial)
    {
        Tally total = trial.Total;
        return [trial.Engine, $"{total.Right:N0}", $"{total.Wrong:N0}", $"{total.Missed:N0}", $"{total.Invented:N0}"];
    }

    private static string AurocOf(Trial trial) =>
        double.IsNaN(trial.Auroc) ? "" : Figures(trial.Auroc, trial.AurocWithinFields);

    private static string Failures(Trial trial) =>
        string.Join(
            "; ",
            trial
                .Records.Select(record => record.Answer.Failure)
                .OfType<string>()
                .CountBy(failure => failure)
                .Select(failure => trial.Records.Count == 1 ? failure.Key : $"{failure.Value}: {failure.Key}")
        );

    private static string Timing(double figure) => double.IsFinite(figure) ? Figure(figure) : "";

    private static string Percent(double share) => double.IsNaN(share) ? "n/a" : $"{100 * share:F1}%";
}
