namespace Formwork;

/// <summary>A function that the model may call.</summary>
/// <param name="Name">From 1 to 128 ASCII letters, digits and <c>_.:-</c>.</param>
internal sealed record FunctionDeclaration(string Name)
{
    public string? Description { get; init; }

    /// <summary>
    /// The schema of the object of arguments, in its own dialect and with its own references. Null for no arguments.
    /// </summary>
    public JsonFormat? Parameters { get; init; }

    /// <summary>The schema of the result, as JSON text. It is shown to the model, and not enforced.</summary>
    public string? ResponseSchema { get; init; }

    /// <summary>The language, as Markdown names it, for a function whose one argument is <c>code</c>.</summary>
    public string? CodeLanguage { get; init; }
}
