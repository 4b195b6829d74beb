namespace Formwork.Constraints;

/// <summary>How a schema is read. With the defaults, a grammar means exactly what its schema means.</summary>
public sealed record GrammarOptions
{
    /// <summary>
    /// The options that suit a model's answer: <see cref="Narrow"/>, <see cref="CommonFormats"/>,
    /// <see cref="PropertyOrder.Relaxed"/> and at most 40 bytes of whitespace in a row.
    /// </summary>
    public static GrammarOptions ForGeneration { get; } =
        new()
        {
            Narrow = true,
            CommonFormats = true,
            PropertyOrder = PropertyOrder.Relaxed,

            // Not 0: a model that is kept from the spaces that it was trained to write gets many more values wrong.
            MaxWhitespace = 40,
        };

    /// <summary>The schema's dialect, where its <c>$schema</c> names none.</summary>
    public SchemaDialect Dialect { get; init; }

    /// <summary>The order of an object's keys. A schema's own <c>propertyOrdering</c> comes first.</summary>
    public PropertyOrder PropertyOrder { get; init; }

    /// <summary>Whether <c>format</c> is enforced, as it is by default, or only an annotation.</summary>
    public bool AssertFormats { get; init; } = true;

    /// <summary>
    /// Reads formats as libraries such as Pydantic and Zod do. A <c>duration</c> is then any of ISO 8601, such as
    /// <c>PT1.5S</c>, and formats that JSON Schema lacks, such as <c>uuid4</c> and <c>base64</c>, are enforced.
    /// </summary>
    public bool CommonFormats { get; init; }

    /// <summary>
    /// Skips a keyword that cannot be enforced and reports it in <see cref="Grammar.Warnings"/>, instead of refusing
    /// the schema.
    /// </summary>
    public bool Lenient { get; init; }

    /// <summary>
    /// Leaves out valid answers that nobody wants: invented keys in an object that declares properties, endless
    /// digits, integers written with a point or an exponent, and needless escapes in keys and enum values.
    /// </summary>
    public bool Narrow { get; init; }

    /// <summary>The most bytes of whitespace in a row outside strings, or null for no limit.</summary>
    public int? MaxWhitespace { get; init; }

    /// <summary>
    /// The JSON text of other documents that <c>$ref</c> may name, by absolute URI. Nothing is ever fetched.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Documents { get; init; }
}
