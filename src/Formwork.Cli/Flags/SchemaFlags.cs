using System.CommandLine;
using Formwork.Cli.Input;
using Formwork.Cli.Schemas;
using Formwork.Constraints;

namespace Formwork.Cli.Flags;

/// <summary>The options that say how a schema is read.</summary>
internal sealed class SchemaFlags
{
    public const string SourceDescription =
        "A JSON Schema or a Gemini responseSchema: a JSON or YAML file, - for stdin, or the JSON itself.";

    private readonly Option<SchemaDialect?> dialect = Flag.Choice<SchemaDialect?>(
        "--dialect",
        "The schema's dialect, where its $schema names none. Default: auto.",
        ("auto", SchemaDialect.Automatic),
        ("gemini", SchemaDialect.Gemini),
        ("draft4", SchemaDialect.Draft4),
        ("draft6", SchemaDialect.Draft6),
        ("draft7", SchemaDialect.Draft7),
        ("2019-09", SchemaDialect.Draft201909),
        ("2020-12", SchemaDialect.Draft202012)
    );

    private readonly Option<PropertyOrder?> keyOrder = Flag.Choice<PropertyOrder?>(
        "--key-order",
        "The order of keys, where the schema has no propertyOrdering. Default: relaxed.",
        ("relaxed", PropertyOrder.Relaxed),
        ("declared", PropertyOrder.Declared),
        ("any", PropertyOrder.Any),
        ("alphabetical", PropertyOrder.Alphabetical),
        ("required-first", PropertyOrder.RequiredFirst)
    );

    private readonly Option<bool> lenient = Flag.Switch(
        "--lenient",
        "Skip a keyword that cannot be enforced, with a warning, instead of refusing the schema."
    );

    public SchemaFlags(Command command)
    {
        command.AddAll(dialect, keyOrder, lenient);
    }

    public string[] Given(ParseResult line) => line.Given(dialect, keyOrder, lenient);

    /// <exception cref="CommandException">The schema cannot be read or enforced.</exception>
    public async Task<CompiledSchema> CompileAsync(
        ParseResult line,
        string pathOrJson,
        TextSource source,
        CancellationToken cancellation
    )
    {
        SchemaDialect given = line.GetValue(dialect) ?? SchemaDialect.Automatic;
        SchemaBundle file = await SchemaBundle.ReadAsync(pathOrJson, given, source, cancellation);
        var format = new JsonFormat(file.Json)
        {
            Dialect = given,
            PropertyOrder = line.GetValue(keyOrder) ?? PropertyOrder.Relaxed,
            Lenient = line.GetValue(lenient),
        };
        try
        {
            return new CompiledSchema(
                file,
                format,
                Grammar.FromJsonSchema(format.Schema, format.GrammarOptions).Warnings
            );
        }
        catch (SchemaException error)
        {
            throw new CommandException(file.Explain(error));
        }
    }
}
