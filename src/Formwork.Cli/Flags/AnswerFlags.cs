using System.CommandLine;
using System.Text.RegularExpressions;
using Formwork.Cli.Input;
using Formwork.Cli.Schemas;

namespace Formwork.Cli.Flags;

/// <summary>The options that choose the kind of answer.</summary>
internal sealed partial class AnswerFlags
{
    private readonly Option<string?> schema = Flag.Text(
        "--schema",
        "FILE",
        $"Answer with JSON that fits a schema. {SchemaFlags.SourceDescription}",
        "-s"
    );
    private readonly Option<string?> choices = Flag.Text(
        "--enum",
        "A,B,C",
        @"Answer with exactly one of these, without quotes. Write a comma within a choice as \,"
    );
    private readonly Option<bool> json = Flag.Switch("--json", "Answer with any JSON value.");
    private readonly SchemaFlags schemaFlags;

    public AnswerFlags(Command command)
    {
        command.AddAll(schema, choices, json);
        schemaFlags = new SchemaFlags(command);
    }

    public async Task<(AnswerFormat Format, CompiledSchema? Schema)> ReadAsync(
        ParseResult line,
        TextSource source,
        CancellationToken cancellation
    )
    {
        if (line.Given(schema, choices, json) is [string first, string second, ..])
        {
            throw CommandException.Usage($"{first} and {second} ask for different kinds of answer. Give only one.");
        }

        if (line.GetValue(schema) is { } pathOrJson)
        {
            CompiledSchema compiled = await schemaFlags.CompileAsync(line, pathOrJson, source, cancellation);
            return (compiled.Format, compiled);
        }

        if (schemaFlags.Given(line) is [string idle, ..])
        {
            throw CommandException.Usage(
                $"{idle} has no effect without {schema.Name}. Give a schema, or leave it out."
            );
        }

        return (
            line.GetValue(choices) is { } list ? Choices(list)
            : line.GetValue(json) ? AnswerFormat.AnyJson
            : AnswerFormat.Text,
            null
        );
    }

    private EnumFormat Choices(string list)
    {
        string[] values =
        [
            .. Separator()
                .Split(list)
                .Select(value => value.Replace(@"\,", ",", StringComparison.Ordinal).Trim())
                .Distinct(),
        ];
        return values.Contains("")
            ? throw CommandException.Usage(
                $"{choices.Name} has an empty choice. Write the choices as A,B,C, in quotes if there are spaces."
            )
            : new EnumFormat(values);
    }

    [GeneratedRegex(@"(?<!\\),")]
    private static partial Regex Separator();
}
