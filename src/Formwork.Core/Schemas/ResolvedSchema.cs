using System.Runtime.InteropServices;
using System.Text.Json;
using Formwork.Constraints;

namespace Formwork.Schemas;

/// <summary>
/// A schema as everything outside the engine knows it: subschemas whose references are resolved and whose keywords have
/// their standard names, by the engine's own rules. Any number of threads may share one.
/// </summary>
internal sealed class ResolvedSchema
{
    private readonly Dictionary<int, Subschema> _byOffset = [];

    private ResolvedSchema(string json, GrammarOptions options)
    {
        var resolver = new SchemaResolver(json, options);
        (Root, All) = (resolver.Root, resolver.All);
        foreach (Subschema subschema in All)
        {
            if (OffsetOf(subschema.Json) is int offset)
            {
                _byOffset[offset] = subschema;
            }
        }
    }

    public Subschema Root { get; }

    /// <summary>Every subschema that the root holds or refers to, the root first.</summary>
    public IReadOnlyList<Subschema> All { get; }

    /// <summary>What it says of the whole answer.</summary>
    public ValueSchema Answer => field ??= new ValueSchema([Root]);

    /// <summary>It need not be enforceable: a part that cannot be read says nothing.</summary>
    /// <exception cref="SchemaException">The text is not JSON.</exception>
    /// <exception cref="JsonException">It is nested too deeply.</exception>
    public static ResolvedSchema Read(JsonFormat format) => new(format.Schema, format.GrammarOptions);

    /// <summary>The subschema that a value of the schema's text is, if it is one.</summary>
    public Subschema? Find(JsonElement value) =>
        OffsetOf(value) is int offset ? _byOffset.GetValueOrDefault(offset) : null;

    private int? OffsetOf(JsonElement value) =>
        JsonMarshal.GetRawUtf8Value(Root.Json).Overlaps(JsonMarshal.GetRawUtf8Value(value), out int offset)
            ? offset
            : null;
}
