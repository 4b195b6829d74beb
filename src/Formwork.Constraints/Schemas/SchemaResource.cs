using System.Runtime.CompilerServices;
using Formwork.Constraints.Json;

namespace Formwork.Constraints.Schemas;

/// <summary>A document, or a part of one with an identifier: the base of the references inside it.</summary>
internal sealed class SchemaResource(JsonItem root, SchemaResource? outer, string? identifier)
{
    /// <summary>The base of a schema that names none. It is never fetched.</summary>
    public static readonly Uri Unnamed = new("formwork://schema/root");

    private Uri? _uri;

    public JsonItem Root { get; } = root;

    public SchemaResource? Outer { get; } = outer;

    /// <summary>The URI under which the caller supplied the document.</summary>
    public Uri? Location { get; init; }

    public SchemaDialect Dialect { get; init; }

    /// <summary>False where the metaschema leaves out the validation vocabulary.</summary>
    public bool Validates { get; init; } = true;

    /// <summary>Worked out on demand, since most schemas refer only by pointer.</summary>
    public Uri Uri
    {
        get
        {
            if (_uri is null)
            {
                RuntimeHelpers.EnsureSufficientExecutionStack();
                Uri around = Outer?.Uri ?? Location ?? Unnamed;
                _uri = identifier is null ? around : Combine(around, identifier) ?? around;
            }

            return _uri;
        }
    }

    /// <summary>A reference without its fragment, made absolute; null if it is no URI.</summary>
    public static Uri? Combine(Uri around, string reference) =>
        reference.Split('#')[0] is var address && address.Length == 0 ? around
        : Uri.TryCreate(around, address, out Uri? uri) ? uri
        : null;
}
