namespace Formwork.Templates;

/// <summary>A template cannot be read or rendered.</summary>
public sealed class TemplateException : Exception
{
    internal TemplateException(int line, string message, bool isRaised = false)
        : base(isRaised ? message : $"Line {line}: {message}") => (Line, IsRaised) = (line, isRaised);

    /// <summary>The line of the template, from 1.</summary>
    public int Line { get; }

    /// <summary>
    /// Whether the template itself refused, with <c>raise_exception</c>. The message is then its own.
    /// </summary>
    public bool IsRaised { get; }

    /// <summary>Whether a rendering was stopped for its steps or the length of a text, and so was costly.</summary>
    public bool IsPastLimit { get; internal init; }
}
