using System.Collections.Frozen;

namespace Formwork.Remote.Schemas;

/// <summary>
/// What an engine enforces beyond types, properties, <c>required</c>, items, <c>enum</c>, <c>anyOf</c> and <c>$ref</c>,
/// which all do.
/// </summary>
/// <param name="Keywords">The further keywords that it is sent.</param>
/// <param name="Formats">The values of <c>format</c> that it knows.</param>
internal sealed record SchemaSupport(FrozenSet<string> Keywords, FrozenSet<string> Formats)
{
    private const string Bounds =
        "minimum maximum exclusiveMinimum exclusiveMaximum minItems maxItems minLength maxLength pattern prefixItems";

    /// <summary>For an engine that has refused a schema.</summary>
    public static SchemaSupport Core { get; } = new(Set(""), Set("")) { ListsOnlyTextAndNumbers = true };

    public static SchemaSupport LlamaCpp { get; } =
        new(Set(Bounds), Set("date time date-time uuid"))
        {
            HasExactTuples = true,
            MaxCount = 1000,
            KeyOrder = EngineKeyOrder.RequiredFirst,
        };

    /// <summary>It hands the schema to llama.cpp, for some models through a map that sorts its keys.</summary>
    public static SchemaSupport Ollama { get; } = LlamaCpp with { KeyOrder = EngineKeyOrder.Unknown };

    public static SchemaSupport XGrammar { get; } =
        new(
            Set($"{Bounds} minProperties maxProperties"),
            Set(
                "email date time date-time duration ipv4 ipv6 hostname uuid uri uri-reference uri-template "
                    + "json-pointer relative-json-pointer"
            )
        );

    /// <summary>It turns to llguidance for what XGrammar lacks.</summary>
    public static SchemaSupport Vllm { get; } =
        XGrammar with
        {
            Keywords = Set($"{Bounds} minProperties maxProperties multipleOf"),
        };

    public static SchemaSupport Gemini { get; } =
        new(Set("minimum maximum minItems maxItems prefixItems"), Set("date time date-time duration"))
        {
            ListsOnlyTextAndNumbers = true,
        };

    /// <summary>For another Formwork, and for a server of no known kind until it refuses.</summary>
    public static SchemaSupport Whole { get; } =
        Vllm with
        {
            Keywords = Set($"{Bounds} minProperties maxProperties multipleOf uniqueItems"),
            TakesAnySchema = true,
        };

    /// <summary>Whether the schema is first sent as it was written.</summary>
    public bool TakesAnySchema { get; private init; }

    /// <summary>Whether <c>prefixItems</c> means those items, no fewer and no more.</summary>
    public bool HasExactTuples { get; private init; }

    /// <summary>Whether an <c>enum</c> can hold no other values.</summary>
    public bool ListsOnlyTextAndNumbers { get; private init; }

    /// <summary>
    /// The highest length or count that it is sent. llama.cpp writes a rule for each repetition, and refuses thousands.
    /// </summary>
    public int MaxCount { get; private init; } = int.MaxValue;

    public EngineKeyOrder KeyOrder { get; private init; }

    private static FrozenSet<string> Set(string names) =>
        names.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToFrozenSet();
}

/// <summary>The order in which an engine writes an object's keys.</summary>
internal enum EngineKeyOrder
{
    Declared,
    RequiredFirst,
    Unknown,
}
