using System.Diagnostics.CodeAnalysis;

namespace Formwork.Constraints;

/// <summary>A part of a schema that has no effect on its grammar.</summary>
public sealed class SchemaWarning
{
    internal SchemaWarning(string pointer, string message)
    {
        Pointer = pointer;
        Message = message;
    }

    /// <summary>The JSON Pointer of the part within the schema.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "A JSON Pointer, not a type name.")]
    public string Pointer { get; }

    /// <summary>What was ignored and why, without the place.</summary>
    public string Message { get; }

    /// <inheritdoc/>
    public override string ToString() => $"Schema at {(Pointer.Length == 0 ? "its root" : Pointer)}: {Message}";
}
