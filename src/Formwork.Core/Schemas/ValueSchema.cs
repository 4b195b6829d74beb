using System.Globalization;
using System.Text;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Schemas;

/// <summary>
/// All that may speak of one value of an answer: some subschemas, their references and all their branches, taken
/// together. It suggests values and marks quotes. The grammar alone decides what is valid.
/// </summary>
internal sealed class ValueSchema
{
    private const int MaxBranches = 256;

    private ValueSchema(Subschema[] parts, Subschema? sole) => (Parts, Sole) = (parts, sole);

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

    public JsonElement? Default => All("default").Cast<JsonElement?>().FirstOrDefault();

    public string? Format => All("format").FirstOrDefault().Text();

    /// <summary>Whether a string here must be a span of the input.</summary>
    public bool IsQuote => Parts.Any(part => part.IsQuote);

    /// <summary>
    /// The strings that a branch lists without marking them, such as "unknown" beside a quote. They need be no spans.
    /// </summary>
    public IReadOnlyList<string> UnquotedTexts => field ??= Sole is null ? [] : [.. FindUnquoted(Sole, [])];

    /// <summary>
    /// The same value, once its object is known to have a member. A branch that lists other values for that key, as a
    /// tagged union's do, has no more to say.
    /// </summary>
    public ValueSchema Given(string key, ReadOnlySpan<byte> value)
    {
        if (!Parts.Any(part => ListedFor(part, key) is not null) || value[0] is (byte)'{' or (byte)'[')
        {
            return this;
        }

        // Half of a surrogate pair is legal JSON, but no schema lists it.
        JsonElement written = JsonText.TryParse(Encoding.UTF8.GetString(value)) ?? JsonText.Parse("{}");
        bool Fits(Subschema part) =>
            ListedFor(part, key)?.Any(listed => JsonElement.DeepEquals(listed, written)) != false;
        return new ValueSchema([.. Parts.Where(Fits)], Sole);
    }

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

    private static IEnumerable<JsonElement>? ListedFor(Subschema part, string key) =>
        Subschema.Expand([part.Property(key)]) is var rules && !rules.Exists(rule => rule.IsNullable)
            ? rules.Select(rule => rule.Values).FirstOrDefault(values => values is not null)
            : null;

    private static IEnumerable<string> FindUnquoted(Subschema schema, HashSet<Subschema> seen)
    {
        List<Subschema> parts = seen.Count < MaxBranches && seen.Add(schema) ? Subschema.Expand([schema]) : [];
        return parts.Exists(part => part.IsQuote)
            ? []
            : parts
                .SelectMany(part => part.Values ?? [])
                .Select(JsonText.Text)
                .OfType<string>()
                .Concat(parts.SelectMany(part => part.Alternatives).SelectMany(branch => FindUnquoted(branch, seen)));
    }

    private IEnumerable<JsonElement> All(string keyword) =>
        Parts.Where(part => part.Has(keyword)).Select(part => part[keyword]);
}
