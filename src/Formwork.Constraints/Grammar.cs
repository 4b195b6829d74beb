#pragma warning disable CA1822
namespace Formwork.Constraints;

/// <summary>A compiled schema. It is immutable: any number of threads and vocabularies may share one.</summary>
public sealed class Grammar
{
    /// <summary>The parts of the schema that were ignored, such as a misspelt keyword or an unknown format.</summary>
    public IReadOnlyList<SchemaWarning> Warnings => throw new NotImplementedException();

    /// <summary>Compiles a schema in any <see cref="SchemaDialect"/>. The schema <c>{}</c> allows any JSON value.</summary>
    /// <exception cref="SchemaException">The schema is malformed, cannot be enforced, or can never be satisfied.</exception>
    public static Grammar FromJsonSchema(string json, GrammarOptions? options = null) => throw new NotImplementedException();

    /// <summary>A grammar for exactly one of some texts, written bare: no quotes, escapes or whitespace.</summary>
    /// <exception cref="ArgumentException">There is no choice.</exception>
    public static Grammar FromChoices(IEnumerable<string> choices) => throw new NotImplementedException();

    /// <summary>Whether a whole UTF-8 text is an answer of this grammar.</summary>
    public bool Accepts(ReadOnlySpan<byte> text) => throw new NotImplementedException();

    /// <summary>Starts one answer.</summary>
    public Matcher CreateMatcher(Vocabulary vocabulary) => throw new NotImplementedException();
}
