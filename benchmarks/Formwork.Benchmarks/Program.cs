using Formwork.Benchmarks;
using Formwork.Benchmarks.Code;
using Formwork.Benchmarks.Extraction;
using Formwork.Benchmarks.Faithfulness;
using Formwork.Benchmarks.Grounding;
using Formwork.Benchmarks.Masks;
using Formwork.Benchmarks.Media;
using Formwork.Benchmarks.Memory;
using Formwork.Benchmarks.Reading;
using Formwork.Benchmarks.Records;
using Formwork.Benchmarks.Remote;
using Formwork.Benchmarks.Scale;
using Formwork.Benchmarks.Serving;

(string Name, string Help, Func<Arguments, int> Run)[] verbs =
[
    ("masks", MasksBenchmark.Help, MasksBenchmark.Run),
    ("records", RecordsBenchmark.Help, RecordsBenchmark.Run),
    ("faithful", FaithfulnessBenchmark.Help, FaithfulnessBenchmark.Run),
    ("memory", MemoryBenchmark.Help, MemoryBenchmark.Run),
    ("scale", ScaleBenchmark.Help, ScaleBenchmark.Run),
    ("grounding", GroundingBenchmark.Help, GroundingBenchmark.Run),
    ("server", ServerBenchmark.Help, ServerBenchmark.Run),
    ("cache", CacheBenchmark.Help, CacheBenchmark.Run),
    ("recall", RecallBenchmark.Help, RecallBenchmark.Run),
    ("reading", ReadingBenchmark.Help, ReadingBenchmark.Run),
    ("picture", PictureBenchmark.Help, PictureBenchmark.Run),
    ("rows", RowsBenchmark.Help, RowsBenchmark.Run),
    ("sandbox", SandboxBenchmark.Help, SandboxBenchmark.Run),
    ("endpoints", EndpointsBenchmark.Help, EndpointsBenchmark.Run),
];

var verb = verbs.FirstOrDefault(verb => verb.Name == args.FirstOrDefault());
if (verb.Run is null || args.Contains("--help"))
{
    Console.Error.WriteLine(
        "Usage: dotnet run -c Release --project benchmarks/Formwork.Benchmarks -- VERB [OPTIONS]\n"
    );
    Console.Error.WriteLine(string.Join("\n\n", verbs.Select(verb => verb.Help)));
    return args.Contains("--help") ? 0 : 2;
}

try
{
    return verb.Run(new Arguments(args[1..]));
}
catch (UsageException exception)
{
    Console.Error.WriteLine($"{exception.Message}\n\n{verb.Help}");
    return 2;
}
