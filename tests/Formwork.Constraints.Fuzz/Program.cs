using Formwork.Benchmarks;
using Formwork.Constraints.Fuzz;

const string Help = """
    Usage: dotnet run --project tests/Formwork.Constraints.Fuzz -- TARGET [OPTIONS]

      schema         damaged schema texts: a grammar with no dead end, or a SchemaException
      pattern        generated and damaged patterns, against Node's RegExp
      matcher        generated schemas: reference masks, walks, and JsonSchema.Net

      --seconds N    how long to run (60)
      --seed S       the first trial's seed; each trial takes the next (1)
      --trials N     stop after this many, so that --seed S --trials 1 repeats one
      --schema FILE  use this schema in every trial, such as a shrunk one
      --mode M       use these options in every trial: Default, Declared, Relaxed or ForGeneration
    """;

try
{
    using NodeOracle? node = args is ["pattern", ..]
        ? NodeOracle.TryStart() ?? throw new UsageException(NodeOracle.Missing)
        : null;
    ITarget target = args.FirstOrDefault() switch
    {
        "schema" => new SchemaTarget(),
        "pattern" => new PatternTarget(node!),
        "matcher" => new MatcherTarget(),
        _ => throw new UsageException("Name a target."),
    };
    var arguments = new Arguments(args[1..]);
    var duration = TimeSpan.FromSeconds(arguments.Number("--seconds", 60));
    int firstSeed = arguments.Number("--seed", 1);
    int count = arguments.Number("--trials", int.MaxValue - firstSeed);
    string? path = arguments.Text("--schema");
    string? mode = arguments.Text("--mode");
    arguments.RejectUnread();
    if (mode is not null && !Trial.Modes.ContainsKey(mode))
    {
        throw new UsageException($"Unknown mode {mode}.");
    }

    string? schema = path is null ? null : File.ReadAllText(path);
    var trials = Enumerable
        .Range(firstSeed, count)
        .Select(target.Generate)
        .Select(trial => trial with { Schema = schema ?? trial.Schema, Mode = mode ?? trial.Mode });
    return FuzzLoop.Run(target, trials, duration) == 0 ? 0 : 1;
}
catch (Exception exception) when (exception is UsageException or IOException)
{
    Console.Error.WriteLine($"{exception.Message}\n\n{Help}");
    return 2;
}
