namespace Formwork.Templates;

/// <summary>A stretch of a template's output that has one origin.</summary>
public sealed class TemplatePiece
{
    internal TemplatePiece((string Chars, bool IsTrusted) run) => (Text, IsTrusted) = run;

    /// <summary>Its characters.</summary>
    public string Text { get; }

    /// <summary>
    /// Whether it is the template's own text, or came from <see cref="TemplateValue.Trusted"/>. Whatever was made of
    /// other text, by any filter, method or slice, is not.
    /// </summary>
    public bool IsTrusted { get; }
}
