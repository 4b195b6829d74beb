using System.Text.Json;

namespace Formwork.Schemas;

/// <summary>One member of a subschema.</summary>
/// <param name="Name">Its standard name, such as <c>anyOf</c>.</param>
/// <param name="Spelling">The name as it is written, such as <c>any_of</c>.</param>
/// <param name="Value">Its value as it is written.</param>
/// <param name="Effect">What it does in the subschema's dialect.</param>
/// <param name="Subschemas">The subschemas that the value is, lists or names.</param>
internal sealed record SchemaKeyword(
    string Name,
    string Spelling,
    JsonElement Value,
    KeywordEffect Effect,
    IReadOnlyList<Subschema> Subschemas
);

internal enum KeywordEffect
{
    /// <summary>It limits the values.</summary>
    Binds,

    /// <summary>It describes them, or is no keyword.</summary>
    Annotates,

    /// <summary>It would bind in another dialect or place, but is ignored here.</summary>
    None,
}
