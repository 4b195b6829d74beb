namespace Formwork.Constraints.Tests.Harness;

/// <summary>One repeatable run of a check.</summary>
/// <param name="Seed">Seeds the walks, instances and vocabulary.</param>
/// <param name="Schema">The schema's text.</param>
/// <param name="Mode">Which options it is compiled with.</param>
/// <param name="Source">Where the schema is from.</param>
internal sealed record Trial(int Seed, string Schema, string Mode = Trial.Default, string Source = "generated")
{
    public const string Default = "Default";

    public static IReadOnlyDictionary<string, GrammarOptions> Modes { get; } =
        new Dictionary<string, GrammarOptions>
        {
            [Default] = new(),
            ["Declared"] = new() { PropertyOrder = PropertyOrder.Declared },
            ["Relaxed"] = new() { PropertyOrder = PropertyOrder.Relaxed },
            ["ForGeneration"] = GrammarOptions.ForGeneration,
        };

    public static Trial Generated(int seed, string mode = Default) => new(seed, SchemaGenerator.Generate(seed), mode);

    public static bool IsUnsatisfiable(SchemaException refusal) =>
        refusal.Reason.Contains("can never be satisfied", StringComparison.Ordinal);

    public Grammar? TryCompile() => TryCompile(out _);

    public Grammar? TryCompile(out SchemaException? refusal)
    {
        try
        {
            refusal = null;
            return Grammar.FromJsonSchema(Schema, Modes[Mode]);
        }
        catch (SchemaException exception)
        {
            refusal = exception;
            return null;
        }
    }

    public override string ToString() => $"{Source}, seed {Seed}, {Mode} options, schema {Show.Cut(Schema)}";
}
