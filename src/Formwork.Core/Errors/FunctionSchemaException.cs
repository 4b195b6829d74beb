using Formwork.Constraints;

namespace Formwork;

/// <summary>The parameters of a declared function cannot be enforced.</summary>
internal sealed class FunctionSchemaException(int index, string name, SchemaException cause)
    : Exception($"Function '{name}': {cause.Message}", cause)
{
    /// <summary>The function's place in <see cref="GenerationRequest.Functions"/>.</summary>
    public int Index { get; } = index;

    /// <summary>The fault, whose pointer is within the function's own schema.</summary>
    public SchemaException Cause { get; } = cause;
}
