using System.Diagnostics.CodeAnalysis;
using Formwork.Constraints.Json;

namespace Formwork.Constraints;

/// <summary>
/// A schema is malformed, cannot be enforced, or can never be satisfied. The message has the place, the cause and a
/// remedy.
/// </summary>
public sealed class SchemaException : Exception
{
    internal SchemaException(string pointer, string reason)
        : base($"Schema at {(pointer.Length == 0 ? "its root" : pointer)}: {reason}")
    {
        Pointer = pointer;
        Reason = reason;
    }

    /// <summary>The JSON Pointer of the fault within the schema; empty for its root.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "A JSON Pointer, not a type name.")]
    public string Pointer { get; }

    /// <summary>The cause and the remedy, without the place.</summary>
    public string Reason { get; }

    /// <summary>What lenient mode may drop before it tries again, if anything.</summary>
    internal JsonPlace? Skippable { get; init; }
}
