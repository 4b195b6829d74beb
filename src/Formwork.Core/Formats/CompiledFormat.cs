using System.Text.Json;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Schemas;

namespace Formwork.Formats;

/// <summary>
/// An answer format made ready for a model: the grammar that binds it and the words that tell it. Any number of threads
/// may share one.
/// </summary>
internal sealed record CompiledFormat
{
    private CompiledFormat() { }

    /// <summary>Null for plain text.</summary>
    public Grammar? Grammar { get; private init; }

    /// <summary>What is added to the system instruction.</summary>
    public string? Instruction { get; private init; }

    public IReadOnlyList<SchemaWarning> Warnings { get; private init; } = [];

    public IEnumerable<RequestWarning> RequestWarnings =>
        Warnings.Select(warning => new RequestWarning(RequestField.Format, warning.ToString()));

    /// <summary>For a JSON answer, its schema.</summary>
    public ResolvedSchema? Schema { get; private init; }

    /// <summary>What the schema says of the whole answer, if it marks some string <c>x-quote</c>.</summary>
    public ValueSchema? Quotes { get; private init; }

    /// <summary>The schema's own grammar, where <see cref="Grammar"/> was narrowed to the spans of an input.</summary>
    public Grammar? Unnarrowed { get; private init; }

    /// <summary>For a bare enum, its values.</summary>
    public IReadOnlyList<string>? Values { get; private init; }

    /// <summary>Whether whitespace before the answer is no part of it.</summary>
    public bool TrimsStart { get; private init; }

    /// <summary>Null unless there are <see cref="Quotes"/>.</summary>
    public QuotableSpans? Spans { get; private init; }

    /// <param name="format">What the request asks for.</param>
    /// <param name="prefixesSpace">Whether the model starts a text with a space.</param>
    /// <param name="shortensLists">
    /// Whether the instruction leaves out the lists that <see cref="SchemaText.IsLongList"/> names.
    /// </param>
    /// <exception cref="SchemaException">The schema cannot be enforced.</exception>
    /// <exception cref="RequestException">An enum has no values.</exception>
    public static CompiledFormat From(AnswerFormat format, bool prefixesSpace, bool shortensLists = false) =>
        format switch
        {
            JsonFormat json => FromJson(json, shortensLists),
            EnumFormat list => FromValues(list.Values, description: null, warnings: [], prefixesSpace, shortensLists),
            EnumSchemaFormat schema => FromEnumSchema(schema, prefixesSpace, shortensLists),
            _ => new CompiledFormat { TrimsStart = prefixesSpace },
        };

    /// <summary>The format for one input, whose spans may leave a quote few values or none.</summary>
    /// <inheritdoc cref="QuotableSpans.Narrow" path="/exception"/>
    public CompiledFormat For(InputText input) =>
        Spans?.Narrow(input) is { } narrowed ? this with { Grammar = narrowed, Unnarrowed = Grammar } : this;

    private static CompiledFormat FromJson(JsonFormat format, bool shortensLists)
    {
        var grammar = Grammar.FromJsonSchema(format.Schema, format.GrammarOptions);
        (ResolvedSchema schema, string shown) = Read(format, read => (read, SchemaText.Write(read, shortensLists)));
        bool hasQuotes = schema.All.Any(subschema => subschema.IsQuote);
        return new CompiledFormat
        {
            Grammar = grammar,
            Instruction = shown is "{}" or "true"
                ? "Answer in JSON."
                : $"Answer in JSON that fits this schema:\n{shown}",
            Warnings = grammar.Warnings,
            Schema = schema,
            Quotes = hasQuotes ? schema.Answer : null,
            Spans = hasQuotes ? new QuotableSpans(format, schema) : null,
            TrimsStart = true,
        };
    }

    private static CompiledFormat FromEnumSchema(EnumSchemaFormat format, bool prefixesSpace, bool shortensLists)
    {
        var grammar = Grammar.FromJsonSchema(format.Schema, new GrammarOptions { Dialect = format.Dialect });
        return Read(new JsonFormat(format.Schema) { Dialect = format.Dialect }, schema =>
            FromValues(
                EnumSchema.Values(schema, grammar),
                schema.Root["description"].Text(),
                grammar.Warnings,
                prefixesSpace,
                shortensLists
            )
        );
    }

    private static CompiledFormat FromValues(
        IReadOnlyList<string> listed,
        string? description,
        IReadOnlyList<SchemaWarning> warnings,
        bool prefixesSpace,
        bool shortensLists
    )
    {
        string[] values = [.. listed.Distinct()];
        if (values.Length == 0)
        {
            throw new RequestException(
                RequestField.Format,
                """A bare enum answer needs values to choose from, as in {"type": "string", "enum": ["yes", "no"]}. For a list or an object, ask for JSON."""
            );
        }

        // A model that starts its texts with a space would be judging tokens that it never writes, were the space
        // forbidden.
        bool allowsSpace = prefixesSpace && values.All(value => value is [> ' ', ..]);
        string wanted =
            shortensLists && SchemaText.IsLongList(values.Length)
                ? "Answer with a short label, and nothing else."
                : $"Answer with exactly one of these values, and nothing else:\n{string.Join('\n', values)}";
        return new CompiledFormat
        {
            Grammar = Grammar.FromChoices(allowsSpace ? values.Concat(values.Select(value => " " + value)) : values),
            Instruction = $"{description}\n{wanted}".TrimStart(),
            Warnings = warnings,
            Values = values,
            TrimsStart = allowsSpace,
        };
    }

    private static T Read<T>(JsonFormat format, Func<ResolvedSchema, T> use)
    {
        try
        {
            return use(ResolvedSchema.Read(format));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            // Half of a surrogate pair is legal JSON, but it is no text.
            throw new RequestException(
                RequestField.Format,
                $"The schema cannot be shown to the model. Make it well-formed JSON and Unicode: {fault.Message}"
            );
        }
    }
}
