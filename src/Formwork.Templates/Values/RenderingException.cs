namespace Formwork.Templates.Values;

/// <summary>A fault in a rendering, before its line is known.</summary>
internal sealed class RenderingException(string message, bool isRaised = false) : Exception(message)
{
    public bool IsRaised => isRaised;

    public bool IsPastLimit { get; private init; }

    public static RenderingException PastLimit(string message) => new(message) { IsPastLimit = true };
}
