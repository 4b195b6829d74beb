using System.Globalization;
using System.Text.Json;

namespace Formwork.Formats;

/// <summary>
/// A loose reading of what a schema says about one value: its references and all its branches, taken together. It
/// suggests values and marks quotes. The grammar has the last word, so a wrong hint never makes an answer invalid.
/// </summary>
internal sealed class SchemaHints
{
    public const string QuoteKeyword = "x-quote";

    /// <summary>Bounds the work on a schema whose references form a cycle or fan out.</summary>
    private const int MaxParts = 256;

    private static readonly string[] Branches = ["allOf", "anyOf", "any_of", "oneOf"];

    private readonly SchemaReferences _references;
    private readonly List<JsonElement> _parts = [];
    private readonly HashSet<string> _followed = [];
    private bool? _isQuote;

    public SchemaHints(JsonElement root)
        : this(new SchemaReferences(root), [root]) { }

    private SchemaHints(SchemaReferences references, IEnumerable<JsonElement> schemas)
    {
        _references = references;
        foreach (JsonElement schema in schemas)
        {
            Add(schema);
        }
    }

    /// <summary>The values that the schema lists or gives as examples.</summary>
    public List<JsonElement> Values => [.. Listed("enum"), .. All("const"), .. Listed("examples"), .. All("example")];

    public List<string> PropertyNames =>
        [.. All("properties").SelectMany(JsonText.Members).Select(property => property.Name).Union(RequiredNames)];

    public IEnumerable<string> RequiredNames => Listed("required").Select(JsonText.Text).OfType<string>();

    public string? Format => All("format").FirstOrDefault().Text();

    /// <summary>Whether a string here must be a span of the input.</summary>
    public bool IsQuote => _isQuote ??= All(QuoteKeyword).Any(mark => mark.ValueKind == JsonValueKind.True);

    public bool HasType(string type) => All("type").Concat(Listed("type")).Any(name => name.Text() == type);

    /// <summary>
    /// The first of some keywords that has a number of a usual size. Gemini's dialect may write it as a string.
    /// </summary>
    public decimal? Number(params string[] keywords) =>
        keywords
            .SelectMany(All)
            .Select(value =>
                decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
                && Math.Abs(number) < 1e15m
                    ? number
                    : (decimal?)null
            )
            .FirstOrDefault(number => number is not null);

    public SchemaHints Property(string name) =>
        new(_references, All("properties").Select(properties => properties.Member(name)));

    public SchemaHints Member(string name) =>
        Property(name) is { _parts.Count: > 0 } declared ? declared : UndeclaredProperty();

    public SchemaHints UndeclaredProperty() =>
        new(
            _references,
            All("additionalProperties")
                .Concat(All("patternProperties").SelectMany(JsonText.Members).Select(pattern => pattern.Value))
        );

    public SchemaHints Item(int index) =>
        new(_references, Listed("prefixItems").Concat(Listed("items")).Skip(index).Take(1).Concat(All("items")));

    private IEnumerable<JsonElement> All(string keyword) =>
        _parts.Select(part => part.Member(keyword)).Where(value => value.ValueKind != JsonValueKind.Undefined);

    private IEnumerable<JsonElement> Listed(string keyword) => All(keyword).SelectMany(JsonText.Items);

    private void Add(JsonElement schema)
    {
        if (schema.ValueKind != JsonValueKind.Object || _parts.Count == MaxParts)
        {
            return;
        }

        _parts.Add(schema);
        if ((schema.Member("$ref").Text() ?? schema.Member("ref").Text()) is { } reference && _followed.Add(reference))
        {
            Add(_references.Resolve(reference));
        }

        foreach (string keyword in Branches)
        {
            foreach (JsonElement branch in schema.Member(keyword).Items())
            {
                Add(branch);
            }
        }
    }
}
