using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Formats;

namespace Formwork.Schemas;

/// <summary>
/// One schema object of a <see cref="ResolvedSchema"/>, in the terms of draft 2020-12 whatever its dialect. Only
/// <see cref="SchemaResolver"/> changes one, before anybody else sees it.
/// </summary>
/// <param name="json">The subschema as it is written.</param>
/// <param name="name">Its key in the object around it.</param>
/// <param name="locate">Spells out its JSON Pointer.</param>
internal sealed class Subschema(JsonElement json, string? name, Func<string> locate)
{
    public const string QuoteKeyword = "x-quote";

    public const string ExtractKeyword = "x-extract";

    /// <summary>Bounds the work on a schema whose references fan out.</summary>
    private const int MaxParts = 256;

    private Grammar? _keyPattern;

    public JsonElement Json => json;

    /// <summary>A property's name, or the pattern of one of <see cref="PatternProperties"/>.</summary>
    public string Name => name ?? "";

    public string Pointer => locate();

    public IReadOnlyList<SchemaKeyword> Keywords { get; set; } = [];

    /// <summary>Where its <c>$ref</c> leads, if it has one that leads anywhere.</summary>
    public Subschema? Reference { get; set; }

    /// <summary>Whether its dialect lists numbers and booleans as strings, as Gemini's does.</summary>
    public bool QuotesValues { get; set; }

    /// <summary>Whether it is <c>false</c>, which allows nothing.</summary>
    public bool IsFalse => json.ValueKind == JsonValueKind.False;

    /// <summary>Whether <c>nullable</c>, its own or its object's, adds null to whatever else it allows.</summary>
    public bool IsNullable { get; private set; }

    /// <summary>The names in its <c>type</c>, in lower case. None if it states none.</summary>
    public IReadOnlyList<string> Types { get; private set; } = [];

    /// <summary>The declared properties, in the order of an answer's keys.</summary>
    public IReadOnlyList<Subschema> Properties { get; private set; } = [];

    public IReadOnlyList<Subschema> PatternProperties => Under("patternProperties");

    public Subschema? AdditionalProperties => Under("additionalProperties") is [var only] ? only : null;

    public IEnumerable<string> Required => this["required"].Items().Select(JsonText.Text).OfType<string>();

    /// <summary>The schemas of an array's first items.</summary>
    public IReadOnlyList<Subschema> PrefixItems => Under(HasItemList ? "items" : "prefixItems");

    /// <summary>The schema of the items after those.</summary>
    public Subschema? Items => Under(HasItemList ? "additionalItems" : "items") is [var only] ? only : null;

    /// <summary>The branches of its <c>anyOf</c>, or else of its <c>oneOf</c>.</summary>
    public IReadOnlyList<Subschema> Alternatives => Under(Has("anyOf") ? "anyOf" : "oneOf");

    /// <summary>What its <c>const</c> or <c>enum</c> lists, as an answer would have it. Null without either.</summary>
    public IReadOnlyList<JsonElement>? Values =>
        Has("const") ? [this["const"]]
        : Has("enum") ? [.. this["enum"].Items().Select(Unquote)]
        : null;

    /// <summary>Whether it marks its strings as spans of the input.</summary>
    public bool IsQuote => this[QuoteKeyword].ValueKind == JsonValueKind.True;

    /// <summary>For a root, whether it says that its values are to be taken from the input.</summary>
    public bool IsExtraction => this[ExtractKeyword].ValueKind == JsonValueKind.True;

    /// <summary>The keywords that limit its values, but for <c>nullable</c>, which widens them.</summary>
    public IEnumerable<SchemaKeyword> Rules =>
        Keywords.Where(keyword => keyword is { Effect: KeywordEffect.Binds, Name: not "nullable" });

    private bool HasItemList => this["items"].ValueKind == JsonValueKind.Array;

    private Dictionary<string, Subschema> PropertiesByName =>
        field ??= Properties.ToDictionary(property => property.Name);

    /// <summary>A keyword's value by its standard name, or an undefined element if it is absent or ignored.</summary>
    public JsonElement this[string keyword] => Find(keyword)?.Value ?? default;

    /// <summary>
    /// Some subschemas with all that their <c>$ref</c> and <c>allOf</c> bring in, the outermost first, and on request
    /// the branches of their unions too.
    /// </summary>
    public static List<Subschema> Expand(IEnumerable<Subschema?> schemas, bool withBranches = false)
    {
        HashSet<Subschema> seen = [];
        List<Subschema> parts = [.. schemas.OfType<Subschema>().Where(seen.Add)];
        for (int index = 0; index < Math.Min(parts.Count, MaxParts); index++)
        {
            Subschema part = parts[index];
            Subschema?[] inner =
            [
                part.Reference,
                .. part.Under("allOf"),
                .. withBranches ? part.Under("anyOf").Concat(part.Under("oneOf")) : [],
            ];
            parts.AddRange(inner.OfType<Subschema>().Where(seen.Add));
        }

        return parts.FindAll(part => part.Json.ValueKind == JsonValueKind.Object);
    }

    public bool Has(string keyword) => Find(keyword) is not null;

    /// <summary>The subschemas that a keyword holds.</summary>
    public IReadOnlyList<Subschema> Under(string keyword) => Find(keyword)?.Subschemas ?? [];

    public Subschema? Property(string key) => PropertiesByName.GetValueOrDefault(key);

    /// <summary>For one of <see cref="PatternProperties"/>, whether its pattern matches a key.</summary>
    public bool Matches(string key)
    {
        // A pattern that cannot be enforced is skipped in lenient mode, and refused in any other.
        _keyPattern ??= Grammar.FromJsonSchema(
            $$"""{"pattern":{{JsonText.Quote(Name)}}}""",
            new GrammarOptions { Lenient = true }
        );
        return _keyPattern.Warnings.Count == 0 && _keyPattern.Accepts(Encoding.UTF8.GetBytes(JsonText.Quote(key)));
    }

    /// <summary>Works out what follows from its keywords, once those of all subschemas are read.</summary>
    public void Complete(PropertyOrder order)
    {
        Types =
        [
            .. this["type"]
                .Items()
                .DefaultIfEmpty(this["type"])
                .Select(type => type.Text()?.ToLowerInvariant())
                .OfType<string>()
                .Where(type => type != "type_unspecified")
                .Select(type => type == "bool" ? "boolean" : type),
        ];
        Properties = [.. InOrder(Under("properties"), order)];
        IsNullable |= this["nullable"].ValueKind == JsonValueKind.True;
        foreach (JsonElement key in this["nullable"].Items())
        {
            Property(key.Text() ?? "")?.IsNullable = true;
        }
    }

    private IEnumerable<Subschema> InOrder(IEnumerable<Subschema> properties, PropertyOrder order)
    {
        if (order is PropertyOrder.Alphabetical or PropertyOrder.RequiredFirst)
        {
            HashSet<string> first = order == PropertyOrder.RequiredFirst ? [.. Required] : [];
            properties = properties
                .OrderBy(property => !first.Contains(property.Name))
                .ThenBy(property => property.Name, StringComparer.Ordinal);
        }

        var places = new Dictionary<string, int>();
        foreach (JsonElement key in this["propertyOrdering"].Items())
        {
            places.TryAdd(key.Text() ?? "", places.Count);
        }

        return places.Count == 0
            ? properties
            : properties.OrderBy(property => places.GetValueOrDefault(property.Name, int.MaxValue));
    }

    private JsonElement Unquote(JsonElement value) =>
        !QuotesValues || Types.Count == 0 || Types.Contains("string") || value.Text() is not { } text ? value
        : JsonText.TryParse(text) is { } bare ? bare
        : double.TryParse(text, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? JsonText.Parse(number.ToString("R", CultureInfo.InvariantCulture))
        : value;

    private SchemaKeyword? Find(string keyword)
    {
        for (int index = 0; index < Keywords.Count; index++)
        {
            if (Keywords[index].Name == keyword && Keywords[index].Effect != KeywordEffect.None)
            {
                return Keywords[index];
            }
        }

        return null;
    }
}
