using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;

namespace Formwork.Benchmarks.Masks;

/// <summary>MaskBench: coverage, correctness and speed, with llguidance in the same run.</summary>
internal static class MasksBenchmark
{
    public const string Help = """
        masks: MaskBench's schemas and instances, with Llama 3.1's vocabulary
          --llguidance PATH  llguidance's shared library, to take turns with Formwork
          --every N          only every Nth schema
          --id TEXT          only the schemas whose id holds this text
          --only LIST        these options, of default,generation,declared (the first two)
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
        string only = arguments.Text("--only") ?? "default,generation";
        arguments.RejectUnread();
        FormworkEngine[] engines = [.. only.Split(',').Select(CreateEngine)];
        IMaskEngine[] peers = library is null ? [] : [new LlguidanceEngine(LlguidanceLibrary.Load(library))];
        if (!File.Exists(Path.Combine(folder, "cases.jsonl.gz")))
        {
            throw new UsageException($"{folder} has no cases.jsonl.gz.");
        }

        var tokens = new PackedTokens(MaskBenchData.ReadTokens(folder));
        MaskBenchCase[] cases = [.. MaskBenchData.ReadCases(folder, index => index % every == 0 || WarmsUp(index))];
        MaskBenchCase[] warmUp = [.. cases.Where(source => WarmsUp(source.Index))];
        bool Chosen(MaskBenchCase source) =>
            source.Index % every == 0 && source.Id.Contains(id, StringComparison.Ordinal);

        MaskBenchCase[] fresh = [.. cases.Where(source => Chosen(source) && !WarmsUp(source.Index))];
        List<EngineRun> runs = [];

        // Each set of options has a pass of its own, or the second would find its code and its patterns warm.
        foreach (FormworkEngine engine in engines)
        {
            Console.Error.WriteLine($"Measuring {engine.Name}.");
            IMaskEngine[] turns = [.. peers, engine];
            MaskPass[] cold = MaskPass.Run(turns, tokens, warmUp);
            for (int round = 1; round < WarmUpRounds; round++)
            {
                MaskPass.Run([engine], tokens, warmUp);
                Thread.Sleep(CompilerPause);
            }

            EngineRun? run = null;
            foreach (var (timed, first) in MaskPass.Run(turns, tokens, fresh).Zip(cold))
            {
                SchemaResult[] judged = [.. timed.Results, .. first.Results.Where(result => Chosen(result.Source))];
                run = new EngineRun(timed, judged, first.Vocabulary, Peer: run);
            }

            runs.Add(run!);
            Array.ForEach(turns, turn => turn.Dispose());
        }

        MaskReport.Print(runs);
        if (details is not null)
        {
            DetailsFile.Write(details, MaskReport.WithPeer(runs), tokens.Unpack());
        }

        return runs.SelectMany(run => run.Judged).Any(result => result.Outcome == Outcome.Crashed) ? 1 : 0;
    }

    /// <summary>One schema in 40 warms up the code. Those are judged, but never timed.</summary>
    private static bool WarmsUp(int index) => index % 40 == 39;

    private static FormworkEngine CreateEngine(string name) =>
        name switch
        {
            "default" => new("Formwork, default options", new GrammarOptions()),
            "generation" => new("Formwork, for generation", GrammarOptions.ForGeneration),
            "declared" => new(
                "Formwork, declared order",
                new GrammarOptions { PropertyOrder = PropertyOrder.Declared }
            ),
            _ => throw new UsageException($"Unknown options {name}. Name default, generation or declared."),
        };
}
