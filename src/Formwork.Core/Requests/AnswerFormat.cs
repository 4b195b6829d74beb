using Formwork.Constraints;

namespace Formwork;

/// <summary>The kind of answer that a request wants.</summary>
internal abstract record AnswerFormat
{
    public static AnswerFormat Text { get; } = new TextFormat();

    public static AnswerFormat AnyJson { get; } = new JsonFormat("{}");
}

/// <summary>Plain text.</summary>
internal sealed record TextFormat : AnswerFormat;

/// <summary>A JSON value that satisfies a schema, which is given as JSON text.</summary>
internal sealed record JsonFormat(string Schema) : AnswerFormat
{
    public SchemaDialect Dialect { get; init; }

    public PropertyOrder PropertyOrder { get; init; } = PropertyOrder.Relaxed;

    /// <summary>Skips a keyword that cannot be enforced with a warning, instead of refusing the schema.</summary>
    public bool Lenient { get; init; }

    /// <summary>The options that the schema is compiled with.</summary>
    public GrammarOptions GrammarOptions =>
        GrammarOptions.ForGeneration with
        {
            Dialect = Dialect,
            PropertyOrder = PropertyOrder,
            Lenient = Lenient,
        };
}

/// <summary>Exactly one of some texts, written bare.</summary>
internal sealed record EnumFormat(IReadOnlyList<string> Values) : AnswerFormat
{
    /// <summary>The values that the sample model picks from, since it cannot judge. Null is all of them.</summary>
    public IReadOnlyList<string>? Usual { get; init; }
}

/// <summary>
/// One of the values that a schema's <c>enum</c> lists, written bare. The model is shown the schema's description.
/// </summary>
internal sealed record EnumSchemaFormat(string Schema) : AnswerFormat
{
    public SchemaDialect Dialect { get; init; }
}
