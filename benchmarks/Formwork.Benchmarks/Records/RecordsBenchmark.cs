using System.Text.Json;
using static Formwork.Benchmarks.MarkdownTable;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// Accuracy and speed on labelled tasks, beside llama-server with the same model, and with each of Formwork's methods
/// left out.
/// </summary>
internal static class RecordsBenchmark
{
    public const int AtOnce = 8;
    public const int TokenLimit = 256;

    public const string Help = """
        records [--llama-server PATH|URL] [--tasks A,B] [--skip N] [--count N] [--alone N] [--without A,B] [--model FILE] [--threads N] [--answers FILE]
          Answers labelled tasks at temperature 0, eight records at a time and then --alone of them (20) one at a time.
          --tasks     shared tasks or folders laid out like them (venues,intents)
          --without   also runs without each of PrefixCache, ForcedText, Drafts, WholeOptions, Evidence, ShortLists, Correction;
                      `Explain` instead runs with confidence on, and reports how often each half of the fields is right
          --answers   writes every answer as a line of JSON
        """;

    private const string Correction = "Correction";
    private const string Explain = "Explain";

    public static int Run(Arguments arguments) => RunAsync(arguments).GetAwaiter().GetResult();

    private static async Task<int> RunAsync(Arguments arguments)
    {
        string? server = arguments.Text("--llama-server");
        string model = arguments.Text("--model") ?? SharedFolder.Find("models/smollm2-135m-instruct.gguf");
        (int count, int alone, int threads) = (
            arguments.Number("--count", int.MaxValue),
            arguments.Number("--alone", 20),
            arguments.Number("--threads", Environment.ProcessorCount)
        );
        int skip = arguments.Number("--skip", 0);
        string[] tasks = (arguments.Text("--tasks") ?? "venues,intents").Split(',');
        string[] variants = ["", .. arguments.Text("--without")?.Split(',') ?? []];
        using TextWriter answers = arguments.Text("--answers") is { } path ? File.CreateText(path) : TextWriter.Null;
        arguments.RejectUnread();

        foreach (
            LabelledTask task in tasks.Select(name =>
                LabelledTask.Read(Directory.Exists(name) ? name : SharedFolder.Find($"data/tasks/{name}"), skip, count)
            )
        )
        {
            Start(
                $"{task.Name}, {task.Records.Count} records",
                "Engine",
                "Accuracy",
                "Records a second",
                "Alone (ms)",
                "Tokens written / read",
                "Outside llama.cpp",
                "By field",
                "More / less confident half",
                "Overruled / right among them"
            );
            await using var floor = new WordMatchEngine();
            Report("no model", await Trial.RunAsync(floor, task, alone), answers);
            if (server is not null)
            {
                await using LlamaServerEngine peer = await LlamaServerEngine.OpenAsync(server, model, threads);
                Report("llama-server", await Trial.RunAsync(peer, task, alone), answers);
            }

            foreach (string variant in variants)
            {
                var options = new ModelOptions
                {
                    Threads = threads,
                    Parallel = AtOnce,
                    Methods = Methods.All & ~MethodNamed(variant),
                };
                await using var engine = new LocalEngine(model, options)
                {
                    CorrectsBias = variant != Correction,
                    Explains = variant == Explain,
                };
                Report(
                    variant switch
                    {
                        "" => "Formwork",
                        Explain => "with confidence",
                        _ => $"without {variant}",
                    },
                    await Trial.RunAsync(engine, task, alone),
                    answers
                );
            }
        }

        return 0;
    }

    private static Methods MethodNamed(string name) =>
        name is "" or Correction or Explain ? Methods.None
        : Enum.TryParse(name, ignoreCase: true, out Methods method) ? method
        : throw new UsageException($"There is no method {name}.");

    private static void Report(string engine, Trial trial, TextWriter answers)
    {
        bool[] ranked =
        [
            .. trial
                .Fields.Where(field => field.Confidence is not null)
                .OrderByDescending(field => field.Confidence)
                .Select(field => field.IsRight),
        ];
        Row(
            engine,
            Percent(trial.Accuracy),
            Figure(trial.Rate),
            Figure(1000 * trial.SecondsAlone),
            Figures(trial.Answers.Average(answer => answer.Tokens), trial.TokensRead),
            Percent(trial.OwnShare),
            string.Join(
                ", ",
                trial
                    .Fields.Where(field => field.Pointer != "")
                    .GroupBy(field => field.Pointer[1..], field => field.IsRight)
                    .Select(group => $"{group.Key} {Share(group)}")
            ),
            ranked.Length < 2 ? "" : $"{Share(ranked[..(ranked.Length / 2)])} / {Share(ranked[(ranked.Length / 2)..])}",
            trial.Overruled.ToArray() is [_, ..] overruled ? $"{overruled.Length} / {Share(overruled)}" : ""
        );
        foreach ((LabelledText record, RecordAnswer answer) in trial.Task.Records.Zip(trial.Answers))
        {
            answers.WriteLine(
                JsonSerializer.Serialize(
                    new
                    {
                        engine,
                        task = trial.Task.Name,
                        text = record.Text,
                        expected = record.Expected,
                        answer = answer.Text,
                        fields = answer.Fields,
                        overruled = answer.Overruled,
                    }
                )
            );
        }
    }

    private static string Share(IEnumerable<bool> judged) => Percent(judged.Average(isRight => isRight ? 1.0 : 0));

    private static string Percent(double share) => double.IsNaN(share) ? "n/a" : $"{100 * share:F1}%";
}
