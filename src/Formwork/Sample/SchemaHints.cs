using System.Globalization;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Sample;

/// <summary>
/// A loose reading of what a schema says about one value: its references and all its branches, taken together. It only
/// suggests values. The grammar judges them, so a wrong hint can make an answer duller but never invalid.
/// </summary>
internal sealed class SchemaHints
{
    /// <summary>Bounds the work on a schema whose references form a cycle or fan out.</summary>
    private const int MaxParts = 32;

    private static readonly string[] Branches = ["allOf", "anyOf", "any_of", "oneOf"];

    private readonly JsonElement _root;
    private readonly List<JsonElement> _parts = [];

    public SchemaHints(JsonElement root)
        : this(root, [root])
    {
    }

    private SchemaHints(JsonElement root, IEnumerable<JsonElement> schemas)
    {
        _root = root;
        foreach (JsonElement schema in schemas)
        {
            Add(schema);
        }
    }

    /// <summary>The values that the schema lists or gives as examples.</summary>
    public List<JsonElement> Values => [.. Listed("enum"), .. All("const"), .. Listed("examples"), .. All("example")];

    public List<string> PropertyNames => [.. All("properties").SelectMany(JsonText.Members).Select(property => property.Name).Union(RequiredNames)];

    public IEnumerable<string> RequiredNames => Listed("required").Select(JsonText.Text).OfType<string>();

    public string? Format => All("format").FirstOrDefault().Text();

    public bool HasType(string type) => All("type").Concat(Listed("type")).Any(name => name.Text() == type);

    /// <summary>The first of some keywords that has a number of a usual size. Gemini's dialect may write it as a string.</summary>
    public decimal? Number(params string[] keywords) => keywords.SelectMany(All)
        .Select(value => decimal.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) && Math.Abs(number) < 1e15m ? number : (decimal?)null)
        .FirstOrDefault(number => number is not null);

    public SchemaHints Property(string name) => new(_root, All("properties").Select(properties => properties.Member(name)));

    public SchemaHints UndeclaredProperty() =>
        new(_root, All("additionalProperties").Concat(All("patternProperties").SelectMany(JsonText.Members).Select(pattern => pattern.Value)));

    public SchemaHints Item(int index) => new(_root, Listed("prefixItems").Concat(Listed("items")).Skip(index).Take(1).Concat(All("items")));

    private IEnumerable<JsonElement> All(string keyword) => _parts.Select(part => part.Member(keyword)).Where(value => value.ValueKind != JsonValueKind.Undefined);

    private IEnumerable<JsonElement> Listed(string keyword) => All(keyword).SelectMany(JsonText.Items);

    private void Add(JsonElement schema)
    {
        if (schema.ValueKind != JsonValueKind.Object || _parts.Count == MaxParts)
        {
            return;
        }

        _parts.Add(schema);
        if ((schema.Member("$ref").Text() ?? schema.Member("ref").Text()) is ['#', .. string pointer])
        {
            Add(pointer.Split('/').Skip(1).Aggregate(_root, JsonText.Member));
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
