using System.Text;
using Formwork.Constraints.Matching;
using Formwork.Constraints.Schemas;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints;

/// <summary>A compiled schema. It is immutable: any number of threads and vocabularies may share one.</summary>
public sealed class Grammar
{
    private static readonly GrammarOptions Defaults = new();

    private readonly Blueprint _blueprint;
    private readonly CompiledSchema? _schema;

    private Grammar(Blueprint blueprint, CompiledSchema? schema) => (_blueprint, _schema) = (blueprint, schema);

    /// <summary>The parts of the schema that were ignored, such as a misspelt keyword or an unknown format.</summary>
    public IReadOnlyList<SchemaWarning> Warnings => field ??= _schema?.Warnings() ?? [];

    /// <summary>
    /// Compiles a schema in any <see cref="SchemaDialect"/>. The schema <c>{}</c> allows any JSON value.
    /// </summary>
    /// <exception cref="SchemaException">
    /// The schema is malformed, cannot be enforced, or can never be satisfied.
    /// </exception>
    public static Grammar FromJsonSchema(string json, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(json);
        options ??= Defaults;
        if (
            options.MaxWhitespace < 0
            || options.Dialect is < SchemaDialect.Automatic or > SchemaDialect.Draft202012
            || options.PropertyOrder is < PropertyOrder.Any or > PropertyOrder.RequiredFirst
        )
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                "MaxWhitespace cannot be negative, and Dialect and PropertyOrder must be named values."
            );
        }

        CompiledSchema schema = SchemaCompiler.Compile(json, options);
        return new(new(schema.Root, schema.ShapeCount, options), schema);
    }

    /// <summary>A grammar for exactly one of some texts, written bare: no quotes, escapes or whitespace.</summary>
    /// <exception cref="ArgumentException">There is no choice, or one is null or not valid Unicode.</exception>
    public static Grammar FromChoices(IEnumerable<string> choices)
    {
        ArgumentNullException.ThrowIfNull(choices);
        string[] distinct = [.. choices.Distinct()];
        if (
            distinct.Length == 0
            || !Array.TrueForAll(distinct, choice => choice is not null && LiteralTable.IsWritable(choice))
        )
        {
            throw new ArgumentException(
                "There must be at least one choice, and each must be valid Unicode.",
                nameof(choices)
            );
        }

        var table = new LiteralTable(
            Array.ConvertAll(distinct, choice => Array.ConvertAll(Encoding.UTF8.GetBytes(choice), part => (int)part))
        );
        return new(new(Root: null, ShapeCount: 0, Defaults, table), schema: null);
    }

    /// <summary>Whether a whole UTF-8 text is an answer of this grammar.</summary>
    public bool Accepts(ReadOnlySpan<byte> text)
    {
        var machine = new Machine(_blueprint);
        return machine.TryAdvance(text) && machine.IsComplete(machine.Current);
    }

    /// <summary>Starts one answer.</summary>
    public Matcher CreateMatcher(Vocabulary vocabulary)
    {
        ArgumentNullException.ThrowIfNull(vocabulary);
        return new Matcher(_blueprint, vocabulary);
    }
}
