using System.Diagnostics;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// The real <c>formwork extract</c>. Its time runs to its last row, less the time that the same command takes to refuse
/// an empty record, which is that of starting and of loading the model.
/// </summary>
/// <param name="name">Its name in the tables.</param>
/// <param name="options">What follows the schema and the instruction on its command line.</param>
internal sealed class ExtractEngine(string name, string[] options) : IRecordEngine
{
    /// <summary>By the schema's path.</summary>
    private readonly Dictionary<string, TimeSpan> _startUps = [];

    public string Name => name;

    /// <summary>Another <c>formwork</c> than the one that is built with the benchmark.</summary>
    public string? Program { get; init; }

    public Methods Without { get; init; }

    public async Task<Pass> AnswerAsync(LabelledTask task, TimeSpan limit)
    {
        TimeSpan startUp = await StartUpAsync(task);
        Outcome outcome = await RunAsync(
            task,
            task.Records,
            limit == Timeout.InfiniteTimeSpan ? limit : limit + startUp
        );
        RecordAnswer absent = outcome.IsLate ? RecordAnswer.Late(limit) : RecordAnswer.Failed(outcome.LastWords);
        return new Pass(
            [.. task.Records.Select((_, index) => index < outcome.Rows.Count ? Read(outcome.Rows[index]) : absent)],
            Math.Max(0, (outcome.Time - startUp).TotalSeconds)
        );
    }

    private static RecordAnswer Read(JsonElement row) =>
        row.Member("error").Text() is { } error
            ? RecordAnswer.Failed(error)
            : new RecordAnswer(row.Member("data"))
            {
                Confidences = row.Member("fields")
                    .Members()
                    .Where(field => field.Value.Member("confidence").ValueKind == JsonValueKind.Number)
                    .ToDictionary(field => field.Name, field => field.Value.Member("confidence").GetDouble()),
                Warnings = [.. row.Member("warnings").Items().Select(warning => warning.ToString())],
            };

    // The lesser of two, since the first may wait for the disk.
    private async Task<TimeSpan> StartUpAsync(LabelledTask task)
    {
        if (!_startUps.TryGetValue(task.SchemaPath, out TimeSpan time))
        {
            LabelledRecord[] empty = [new("empty", default) { Text = "" }];
            Outcome first = await RunAsync(task, empty, Timeout.InfiniteTimeSpan);
            Outcome second = await RunAsync(task, empty, Timeout.InfiniteTimeSpan);
            _startUps[task.SchemaPath] = time = first.Time < second.Time ? first.Time : second.Time;
        }

        return time;
    }

    private async Task<Outcome> RunAsync(LabelledTask task, IReadOnlyList<LabelledRecord> records, TimeSpan limit)
    {
        string table = Path.Combine(Path.GetTempPath(), $"formwork-{Guid.NewGuid():N}.jsonl");
        await File.WriteAllLinesAsync(
            table,
            records.Select(record => JsonSerializer.Serialize(new { text = record.Text }))
        );
        try
        {
            string[] inputs = records[0].Path is null ? [table] : [.. records.Select(record => record.Path!)];
            string[] instruction = task.Instruction is null ? [] : ["--instruction", task.Instruction];
            return await RunAsync(
                ["extract", .. inputs, "--schema", task.SchemaPath, .. instruction, .. options],
                limit
            );
        }
        finally
        {
            File.Delete(table);
        }
    }

    private async Task<Outcome> RunAsync(string[] arguments, TimeSpan limit)
    {
        ProcessStartInfo start = Program is null ? FormworkProgram.With(arguments) : new(Program, arguments);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["FORMWORK_WITHOUT"] = Without == Methods.None ? null : Without.ToString();
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        using var deadline = new CancellationTokenSource(limit);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        List<JsonElement> rows = [];
        TimeSpan? lastRow = null;
        await using (deadline.Token.Register(() => process.Kill(entireProcessTree: true)))
        {
            while (await process.StandardOutput.ReadLineAsync() is { } line && JsonText.TryParse(line) is { } row)
            {
                lastRow = clock.Elapsed;
                rows.Add(row);
            }

            await process.WaitForExitAsync();
        }

        string lastWords = (await errors).TrimEnd().Split('\n')[^1];
        return new Outcome(rows, lastRow ?? clock.Elapsed, deadline.IsCancellationRequested, lastWords);
    }

    private sealed record Outcome(List<JsonElement> Rows, TimeSpan Time, bool IsLate, string LastWords);
}
