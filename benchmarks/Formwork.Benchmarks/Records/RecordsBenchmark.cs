using Formwork.Documents;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// Accuracy and speed on labelled texts, scans and documents: <c>formwork extract</c> beside two floors that use no
/// model, and llama-server with the same weights.
/// </summary>
internal static class RecordsBenchmark
{
    public const string Help = """
        records [--tasks A,B] [--skip N] [--count N] [--documents A,B] [--except A,B] [--limit SECONDS] [--rows A,B]
                [--llama-server PATH|URL] [--other PATH] [--without A,B] [--options TEXT] [--model FILE] [--threads N]
                [--answers FILE]
          Scores answers to labelled records as right, wrong, missed and invented, and times them.
          --tasks      venues, intents, receipts, scans, documents (all of them), or folders laid out like them
          --skip       with --count, chooses the records of each task but documents
          --documents  chooses documents by kind, number or both, as in 10kq,0,resume/3; --except leaves such out
          --limit      the time that each document may take (400)
          --rows       which of floors, formwork and explain to run (all); explain adds --explain, and gives the AUROC
          --other      adds a row for another formwork program
          --without    adds a row without each of these methods; A+B leaves out both, and Correction is one too
          --options    more options for this formwork's extract, with spaces between
          --answers    writes each answer with its verdicts as a line of JSON
        """;

    private const string Correction = "Correction";

    public static int Run(Arguments arguments) => RunAsync(arguments).GetAwaiter().GetResult();

    private static async Task<int> RunAsync(Arguments arguments)
    {
        var choice = new TaskChoice(arguments);
        string? server = arguments.Text("--llama-server");
        string model = arguments.Text("--model") ?? SharedFolder.Find("models/smollm2-135m-instruct.gguf");
        IRecordEngine[] engines = [.. ChooseEngines(arguments, server, model)];
        var limit = TimeSpan.FromSeconds(arguments.Number("--limit", 400));
        string? answersPath = arguments.Text("--answers");
        arguments.RejectUnread();
        LabelledTask[] tasks = choice.Read();

        Console.WriteLine($"- CPU: {Machine.Cpu}, {Environment.ProcessorCount} processors");
        Console.WriteLine($"- Model: {Path.GetFileName(model)}");
        Console.WriteLine($"- Formwork's llama.cpp: {Machine.FindCpuVariant()}");
        if (server is not null)
        {
            Console.WriteLine($"- llama-server: {await LlamaServer.DescribeAsync(server)}");
        }

        await using TextWriter answers = answersPath is null ? TextWriter.Null : File.CreateText(answersPath);
        foreach (LabelledTask task in tasks.Where(task => !task.IsOfDocuments))
        {
            TrialReport.StartRecords($"{task.Name}, {task.Records.Count} records");
            foreach (IRecordEngine engine in engines)
            {
                Trial trial = await Trial.RunAsync(engine, task, Timeout.InfiniteTimeSpan);
                TrialReport.AddRecords(trial);
                TrialReport.WriteAnswers(trial, answers);
            }
        }

        if (Array.FindAll(tasks, task => task.IsOfDocuments) is [_, ..] kinds)
        {
            await RunDocumentsAsync(kinds, engines, limit, answers);
        }

        return 0;
    }

    private static async Task RunDocumentsAsync(
        LabelledTask[] kinds,
        IRecordEngine[] engines,
        TimeSpan limit,
        TextWriter answers
    )
    {
        TrialReport.StartDocuments("Each document");
        List<(string Kind, int Pages, List<Trial> Trials)> done = [];
        foreach (LabelledTask kind in kinds)
        {
            foreach (LabelledRecord document in kind.Records)
            {
                byte[] bytes = await File.ReadAllBytesAsync(document.Path!);
                int pages = DocumentReader.CountPages(bytes, document.Path!, new(), CancellationToken.None);
                done.Add((kind.Name, pages, []));
                foreach (IRecordEngine engine in engines)
                {
                    Trial trial = await Trial.RunAsync(engine, kind with { Records = [document] }, limit);
                    TrialReport.AddDocuments(document.Id, pages, trial);
                    TrialReport.WriteAnswers(trial, answers);
                    done[^1].Trials.Add(trial);
                }
            }
        }

        TrialReport.StartDocuments("Documents by kind, with the mean of their shares");
        foreach (var group in done.GroupBy(document => document.Kind).Concat(done.GroupBy(_ => "all")))
        {
            foreach (Trial trial in Trial.Join(group.SelectMany(document => document.Trials)))
            {
                TrialReport.AddDocuments($"{group.Key} ({group.Count()})", group.Sum(each => each.Pages), trial);
            }
        }
    }

    private static IEnumerable<IRecordEngine> ChooseEngines(Arguments arguments, string? server, string model)
    {
        string[] known = ["floors", "formwork", "explain"];
        string[] rows = arguments.List("--rows") ?? known;
        if (rows.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"--rows has no {unknown}.");
        }

        int threads = arguments.Number("--threads", 0);
        string[] common = threads == 0 ? ["--model", model] : ["--model", model, "--threads", $"{threads}"];
        string[] own =
        [
            .. common,
            .. (arguments.Text("--options") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
        if (rows.Contains("floors"))
        {
            yield return new CommonestEngine();
            yield return new WordMatchEngine();
        }

        if (server is not null)
        {
            yield return new LlamaServerEngine(server, model, threads == 0 ? Environment.ProcessorCount : threads);
        }

        if (arguments.Text("--other") is { } other)
        {
            yield return new ExtractEngine("other formwork", common)
            {
                Program = File.Exists(other) ? other : throw new UsageException($"There is no program {other}."),
            };
        }

        if (rows.Contains("formwork"))
        {
            yield return new ExtractEngine("Formwork", own);
        }

        if (rows.Contains("explain"))
        {
            yield return new ExtractEngine("with --explain", [.. own, "--explain"]);
        }

        foreach (string variant in arguments.List("--without") ?? [])
        {
            string[] names = variant.Split('+');
            string[] options = names.Contains(Correction) ? [.. own, "--no-bias-correction"] : own;
            yield return new ExtractEngine($"without {variant}", options)
            {
                Without = names.Except([Correction]).Aggregate(Methods.None, (all, name) => all | MethodNamed(name)),
            };
        }
    }

    private static Methods MethodNamed(string name) =>
        Enum.TryParse(name, ignoreCase: true, out Methods method)
            ? method
            : throw new UsageException(
                $"There is no method {name}. There are {string.Join(", ", Enum.GetNames<Methods>()[1..^1])}."
            );
}
