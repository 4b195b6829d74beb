using System.Globalization;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Schemas;

/// <summary>
/// All that may speak of one value of an answer: some subschemas, their references and all their branches, taken
/// together. It suggests values and marks quotes. The grammar alone decides what is valid.
/// </summary>
internal sealed class ValueSchema
{
    public ValueSchema(IEnumerable<Subschema?> schemas)
    {
        Subschema[] given = [.. schemas.OfType<Subschema>()];
        Sole = given is [var only] ? only : null;
        Parts = Subschema.Expand(given, withBranches: true);
    }

    /// <summary>The outermost comes first.</summary>
    public IReadOnlyList<Subschema> Parts { get; }

    /// <summary>The subschema that all the other parts come from, if there is one such.</summary>
    public Subschema? Sole { get; }

    /// <summary>The values that the schema lists.</summary>
    public IEnumerable<JsonElement> Values => Parts.SelectMany(part => part.Values ?? []);

    public IEnumerable<JsonElement> Examples => All("examples").SelectMany(JsonText.Items).Concat(All("example"));

    public List<string> PropertyNames =>
        [.. Parts.SelectMany(part => part.Properties).Select(property => property.Name).Union(RequiredNames)];

    public IEnumerable<string> RequiredNames => Parts.SelectMany(part => part.Required);

    public string? Format => All("format").FirstOrDefault().Text();

    /// <summary>Whether a string here must be a span of the input.</summary>
    public bool IsQuote => Parts.Any(part => part.IsQuote);

    public bool HasType(string type) => Parts.Any(part => part.Types.Contains(type));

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

    public ValueSchema Member(string key)
    {
        Subschema[] named =
        [
            .. Parts.Select(part => part.Property(key)).OfType<Subschema>(),
            .. Parts.SelectMany(part => part.PatternProperties).Where(pattern => pattern.Matches(key)),
        ];
        return new(named.Length > 0 ? named : Parts.Select(part => part.AdditionalProperties));
    }

    /// <summary>A member whose key is not known, and is none of the declared ones.</summary>
    public ValueSchema UndeclaredMember() =>
        new(Parts.Select(part => part.AdditionalProperties).Concat(Parts.SelectMany(part => part.PatternProperties)));

    public ValueSchema Item(int index) =>
        new(Parts.Select(part => part.PrefixItems.ElementAtOrDefault(index) ?? part.Items));

    private IEnumerable<JsonElement> All(string keyword) =>
        Parts.Where(part => part.Has(keyword)).Select(part => part[keyword]);
}
