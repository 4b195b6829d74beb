namespace Formwork.Constraints;

/// <summary>
/// A keyword is beyond the engine. It is thrown by code that does not know the keyword's place; the compiler adds
/// that, and turns it into a <see cref="SchemaException"/> or, in lenient mode, a warning.
/// </summary>
internal sealed class UnenforceableException(string reason) : Exception(reason)
{
    /// <summary>The work that the failure cost and that no budget has counted yet, in steps of a compilation.</summary>
    public long Steps { get; init; }
}
