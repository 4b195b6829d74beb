namespace Formwork.Constraints;

/// <summary>A language that a schema is written in.</summary>
public enum SchemaDialect
{
    /// <summary>
    /// JSON Schema 2020-12, together with the spellings of older drafts and of Gemini's <c>responseSchema</c>
    /// wherever they cannot be mistaken.
    /// </summary>
    Automatic,

    /// <summary>
    /// Gemini's and Vertex's <c>responseSchema</c>, where an enum of a number type lists its values as strings.
    /// </summary>
    Gemini,

    /// <summary>JSON Schema draft 4.</summary>
    Draft4,

    /// <summary>JSON Schema draft 6.</summary>
    Draft6,

    /// <summary>JSON Schema draft 7.</summary>
    Draft7,

    /// <summary>JSON Schema 2019-09.</summary>
    Draft201909,

    /// <summary>JSON Schema 2020-12.</summary>
    Draft202012,
}
