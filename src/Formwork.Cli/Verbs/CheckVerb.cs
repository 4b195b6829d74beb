using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Input;
using Formwork.Cli.Schemas;
using Formwork.Cli.Terminal;
using Formwork.Schemas;

namespace Formwork.Cli.Verbs;

internal sealed class CheckVerb : Verb
{
    // More than anyone acts on in one sitting.
    private const int MaxAdvice = 50;

    private readonly Argument<string> source = new("SCHEMA") { Description = SchemaFlags.SourceDescription };
    private readonly SchemaFlags schemaFlags;
    private readonly EncodingFlag encoding;

    public CheckVerb()
        : base("check", "Say whether a schema can be enforced, and what would get better answers from it.")
    {
        Add(source);
        schemaFlags = new SchemaFlags(this);
        encoding = new EncodingFlag(this);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        CompiledSchema schema = await schemaFlags.CompileAsync(
            line,
            line.GetRequiredValue(source),
            new TextSource(encoding.Read(line)),
            cancellation
        );
        SchemaBundle file = schema.File;
        foreach (var warning in schema.Warnings)
        {
            Report($"warning: {file.Locate(warning.Pointer)}: {warning.Message}");
        }

        Advice[] advice = [.. new SchemaAdvisor(ResolvedSchema.Read(schema.Format).Root).Advise().Take(MaxAdvice + 1)];
        foreach (Advice item in advice.Take(MaxAdvice))
        {
            Report($"advice: {file.Locate(item.Pointer)}: {item.Message}");
        }

        if (advice.Length > MaxAdvice)
        {
            Report($"advice: Only the first {MaxAdvice} places are shown.");
        }

        Report(
            $"{file.Name} can be enforced{(schema.Warnings.Count == 0 ? "" : ", except for what the warnings name")}."
        );
        return ExitCode.Success;
    }

    private static void Report(string finding) => Output.WriteLine(Diagnostics.Printable(finding));
}
