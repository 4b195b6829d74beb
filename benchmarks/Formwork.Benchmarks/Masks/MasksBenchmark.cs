using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;

namespace Formwork.Benchmarks.Masks;

/// <summary>MaskBench: coverage, correctness and speed, with llguidance in the same run.</summary>
internal static class MasksBenchmark
{
    public const string Help = """
        masks: MaskBench's schemas and instances, with Llama 3.1's vocabulary
          --llguidance PATH  llguidance's shared library, to measure beside Formwork
          --every N          only every Nth schema
          --id TEXT          only the schemas whose id holds this text
          --only LIST        only some of any,declared,llguidance
          --details FILE     a row per engine and schema, tab-separated
          --data FOLDER      another folder than ../shared/data/maskbench
        """;

    // The runtime optimises a method after 30 calls, and again once it has a profile, each time after a pause.
    private const int WarmUpRounds = 5;
    private static readonly TimeSpan CompilerPause = TimeSpan.FromMilliseconds(300);

    public static int Run(Arguments arguments)
    {
        string? library = arguments.Text("--llguidance");
        int every = arguments.Number("--every", 1);
        string id = arguments.Text("--id") ?? "";
        string? details = arguments.Text("--details");
        string folder = arguments.Text("--data") ?? SharedFolder.Find(MaskBenchData.Folder);
        string only = arguments.Text("--only") ?? (library is null ? "any,declared" : "llguidance,any,declared");
        arguments.RejectUnread();
        IMaskEngine[] engines = [.. only.Split(',').Select(name => CreateEngine(name, library))];
        if (!File.Exists(Path.Combine(folder, "cases.jsonl.gz")))
        {
            throw new UsageException($"{folder} has no cases.jsonl.gz.");
        }

        var tokens = new PackedTokens(MaskBenchData.ReadTokens(folder));
        MaskBenchCase[] cases = [.. MaskBenchData.ReadCases(folder, index => index % every == 0 || WarmsUp(index))];
        MaskBenchCase[] warmUp = [.. cases.Where(source => WarmsUp(source.Index))];
        bool Chosen(MaskBenchCase source) =>
            source.Index % every == 0 && source.Id.Contains(id, StringComparison.Ordinal);

        List<EngineRun> runs = [];
        foreach (IMaskEngine engine in engines)
        {
            Console.Error.WriteLine($"Measuring {engine.Name}.");
            MaskPass cold = MaskPass.Run(engine, tokens, warmUp);
            for (int round = 1; round < WarmUpRounds && engine is FormworkEngine; round++)
            {
                MaskPass.Run(engine, tokens, warmUp);
                Thread.Sleep(CompilerPause);
            }

            MaskPass timed = MaskPass.Run(
                engine,
                tokens,
                cases.Where(source => Chosen(source) && !WarmsUp(source.Index))
            );
            SchemaResult[] judged = [.. timed.Results.Concat(cold.Results.Where(result => Chosen(result.Source)))];
            runs.Add(new EngineRun(timed, judged, cold.Vocabulary, IsPeer: engine is LlguidanceEngine));
            engine.Dispose();
        }

        MaskReport.Print(runs);
        if (details is not null)
        {
            DetailsFile.Write(details, runs, tokens.Unpack());
        }

        return runs.SelectMany(run => run.Judged).Any(result => result.Outcome == Outcome.Crashed) ? 1 : 0;
    }

    /// <summary>One schema in 40 warms up the code. Those are judged, but never timed.</summary>
    private static bool WarmsUp(int index) => index % 40 == 39;

    private static IMaskEngine CreateEngine(string name, string? library) =>
        name switch
        {
            "any" => new FormworkEngine("Formwork, any order", new GrammarOptions()),
            "declared" => new FormworkEngine(
                "Formwork, declared order",
                new GrammarOptions { PropertyOrder = PropertyOrder.Declared }
            ),
            "llguidance" => new LlguidanceEngine(
                LlguidanceLibrary.Load(
                    library ?? throw new UsageException("--only llguidance needs --llguidance PATH.")
                )
            ),
            _ => throw new UsageException($"Unknown engine {name}."),
        };
}
