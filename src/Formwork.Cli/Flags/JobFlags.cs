using System.CommandLine;
using Formwork.Cli.Input;
using Formwork.Cli.Schemas;
using Formwork.Documents.Tables;
using Formwork.Extraction.Jobs;

namespace Formwork.Cli.Flags;

/// <summary>The options that say what is extracted from each record.</summary>
internal sealed class JobFlags
{
    private readonly Option<string?> schema = Flag.Text(
        "--schema",
        "FILE",
        $"What to extract. {SchemaFlags.SourceDescription}",
        "-s"
    );
    private readonly Option<string?> fields = Flag.Text(
        "--fields",
        "LIST",
        "What to extract, in short: \"name, age int, skills list, level junior|senior\"."
    );
    private readonly Option<string?> instruction = Flag.Text(
        "--instruction",
        "TEXT",
        $"What the model is told. Default: {Job.DefaultInstruction}"
    );
    private readonly Option<string?> examples = Flag.Text(
        "--examples",
        "FILE",
        "Worked examples: JSON Lines of {\"text\": ..., \"expected\": ...}, or such a table."
    );
    private readonly Option<string[]> carry = Flag.Repeatable(
        "--carry",
        "NAME",
        "A table's column that goes with each row to the output, so that the rows can be joined back."
    );
    private readonly SchemaFlags schemaFlags;

    public JobFlags(Command command)
    {
        command.AddAll(schema, fields, instruction, examples, carry);
        schemaFlags = new SchemaFlags(command);
    }

    public string[] CarriedFields(ParseResult line) => [.. (line.GetValue(carry) ?? []).Distinct()];

    /// <summary>The files that describe the job, or <c>-</c> for stdin.</summary>
    public string[] Paths(ParseResult line) =>
        [
            .. new[] { line.GetValue(schema), line.GetValue(examples) }
                .OfType<string>()
                .Where(path => path == TextSource.StdinPath || File.Exists(path)),
        ];

    public async Task<(Job Job, CompiledSchema Schema)> ReadAsync(
        ParseResult line,
        TableOptions options,
        CancellationToken cancellation
    )
    {
        string pathOrJson = (line.GetValue(schema), line.GetValue(fields)) switch
        {
            ({ } given, null) => given,
            (null, { } list) => SchemaOf(list),
            (null, null) => throw CommandException.Usage(
                $"Say what to extract, with {schema.Name} FILE or {fields.Name} \"name, age int, skills list\"."
            ),
            _ => throw CommandException.Usage(
                $"{schema.Name} and {fields.Name} both say what to extract. Give only one."
            ),
        };
        CompiledSchema compiled = await schemaFlags.CompileAsync(
            line,
            pathOrJson,
            new TextSource(options.File.LegacyEncoding),
            cancellation
        );
        return (
            new Job(compiled.Format)
            {
                Instruction = line.GetValue(instruction)?.Trim() ?? Job.DefaultInstruction,
                Examples = line.GetValue(examples) is { } path ? Examples.Read(path, compiled.Format, options) : [],
                TextFields = options.TextFields,
            },
            compiled
        );
    }

    private string SchemaOf(string list)
    {
        try
        {
            return Formats.FieldList.ToSchema(list);
        }
        catch (FormatException fault)
        {
            throw CommandException.Usage($"{fields.Name}: {fault.Message}");
        }
    }
}
