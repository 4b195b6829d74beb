using System.Globalization;
using Formwork.Sampling;
using Formwork.Schemas;

namespace Formwork.Sample;

/// <summary>
/// Short values that suit a format or a property's name. People and companies are plainly invented, and addresses are
/// those kept for examples.
/// </summary>
internal static class SampleValues
{
    private static readonly string[] Adjectives =
    [
        "amber",
        "bright",
        "calm",
        "early",
        "fresh",
        "gentle",
        "green",
        "modern",
        "plain",
        "quiet",
        "simple",
        "steady",
    ];
    private static readonly string[] Nouns =
    [
        "bridge",
        "cedar",
        "garden",
        "harbor",
        "island",
        "lantern",
        "maple",
        "meadow",
        "orchard",
        "pebble",
        "river",
        "valley",
    ];
    private static readonly string[] Verbs = ["faces", "follows", "joins", "meets", "passes", "shelters"];
    private static readonly string[] GivenNames = ["Alex", "Charlie", "Jamie", "Kim", "Robin", "Sam"];
    private static readonly string[] FamilyNames = ["Example", "Placeholder", "Sample", "Specimen"];
    private static readonly string[] Cities = ["Lisbon", "Nairobi", "Osaka", "Oslo", "Toronto", "Valparaíso"];
    private static readonly string[] Countries = ["Canada", "Chile", "Japan", "Kenya", "Norway", "Portugal"];
    private static readonly string[] Jobs = ["Analyst", "Designer", "Engineer", "Gardener", "Librarian", "Surveyor"];
    private static readonly string[] Skills =
    [
        "bookkeeping",
        "carpentry",
        "drawing",
        "planning",
        "statistics",
        "translation",
        "typing",
        "welding",
    ];

    /// <summary>The words that most values are made of, and the commonest of schemas.</summary>
    public static IEnumerable<string> Words =>
        [
            .. Adjectives,
            .. Nouns,
            .. Verbs,
            .. GivenNames,
            .. FamilyNames,
            .. Cities,
            .. Countries,
            .. Jobs,
            .. Skills,
            "the",
            "and",
            "name",
            "type",
            "string",
            "object",
            "array",
            "number",
            "integer",
            "boolean",
            "properties",
            "required",
            "description",
            "items",
            "example",
        ];

    public static string Noun(SplitMix random) => random.Choose(Nouns);

    public static string Sentence(SplitMix random) =>
        $"The {Phrase(random)} {random.Choose(Verbs)} the {Noun(random)}.";

    /// <summary>The content of a string, which needs no escapes.</summary>
    public static string Text(string? format, string name, SplitMix random) =>
        OfKind(format, random)
        ?? WordsOf(name).Select(word => OfKind(word, random)).LastOrDefault(text => text is not null)
        ?? (
            WordsOf(name) is ["name"] or ["full" or "display" or "person" or "contact", "name"]
                ? OfKind("person", random)!
                : Phrase(random)
        );

    public static string Number(ValueSchema hints, string name, SplitMix random)
    {
        (decimal least, decimal most) = WordsOf(name).Select(UsualRange).LastOrDefault(range => range is not null)
            ?? (1, 50);
        decimal? minimum = hints.Number("minimum", "exclusiveMinimum");
        decimal? maximum = hints.Number("maximum", "exclusiveMaximum");
        if (minimum >= most || maximum <= least)
        {
            (least, most) =
                minimum >= most ? (minimum.Value, minimum.Value + 50) : (maximum!.Value - 50, maximum.Value);
        }

        least = Math.Max(least, minimum ?? least);
        most = Math.Min(most, maximum ?? most);
        decimal step =
            hints.Number("multipleOf") is > 1e-9m and decimal multiple ? multiple
            : !hints.HasType("number") ? 1
            : most - least > 2 ? 0.1m
            : 0.01m;
        decimal value = Math.Round((least + ((most - least) * (decimal)random.NextDouble())) / step) * step;
        return value.ToString("0.#########", CultureInfo.InvariantCulture);
    }

    /// <summary>A value for the name of a format, or for a word of a property's name.</summary>
    private static string? OfKind(string? kind, SplitMix random) =>
        kind switch
        {
            "date" or "birthday" or "deadline" => Moment(random, "yyyy-MM-dd"),
            "date-time" or "datetime" or "timestamp" => Moment(random, "yyyy-MM-dd'T'HH:mm:ss'Z'"),
            "time" => Moment(random, "HH:mm:ss'Z'"),
            "duration" => $"PT{random.Next(1, 11) * 5}M",
            "email" or "idn-email" => $"{random.Choose(GivenNames).ToLowerInvariant()}@example.com",
            "uri" or "iri" or "uri-reference" or "iri-reference" or "url" or "link" or "website" =>
                $"https://example.com/{Noun(random)}",
            "hostname" or "idn-hostname" or "host" or "domain" => $"{Noun(random)}.example.com",
            "ipv4" or "ip" => $"192.0.2.{random.Next(1, 254)}",
            "ipv6" => $"2001:db8::{random.Next(1, 0xffff):x}",
            "uuid" or "guid" =>
                $"{Hex(random)}{Hex(random)}-{Hex(random)}-4{Hex(random)[1..]}-a{Hex(random)[1..]}-{Hex(random)}{Hex(random)}{Hex(random)}",
            "json-pointer" or "path" => $"/{Noun(random)}/{Noun(random)}",
            "id" or "code" or "sku" => $"{Noun(random)}-{random.Next(100, 999)}",
            "phone" or "telephone" or "mobile" => $"+1 202 555 01{random.Next(10, 99)}",
            "person" or "author" or "customer" or "owner" or "candidate" or "user" =>
                $"{random.Choose(GivenNames)} {random.Choose(FamilyNames)}",
            "first" or "given" => random.Choose(GivenNames),
            "last" or "surname" => random.Choose(FamilyNames),
            "company" or "employer" or "organization" or "organisation" or "vendor" =>
                $"{random.Choose(FamilyNames)} {random.Choose(["Labs", "Trading", "Works"])}",
            "school" or "university" or "institution" => $"{random.Choose(FamilyNames)} College",
            "degree" => random.Choose(["BA", "BSc", "MA", "MSc"]),
            "role" or "job" or "position" or "occupation" => random.Choose(Jobs),
            "skill" => random.Choose(Skills),
            "address" or "street" => $"{random.Next(1, 99)} {random.Choose(FamilyNames)} Street",
            "city" or "location" or "town" => random.Choose(Cities),
            "country" => random.Choose(Countries),
            "language" => random.Choose(["English", "Japanese", "Spanish", "Swahili"]),
            "currency" => random.Choose(["EUR", "JPY", "USD"]),
            "color" or "colour" => random.Choose(["amber", "blue", "green", "red"]),
            "description"
            or "summary"
            or "text"
            or "reason"
            or "reasoning"
            or "explanation"
            or "comment"
            or "message"
            or "note"
            or "instruction" => Sentence(random),
            "key" or "tag" or "keyword" or "category" or "label" => Noun(random),
            _ => null,
        };

    private static (decimal Least, decimal Most)? UsualRange(string word) =>
        word switch
        {
            "year" => (2005, 2024),
            "month" or "hour" or "years" => (1, 12),
            "day" => (1, 28),
            "age" => (18, 80),
            "rating" or "star" or "priority" => (1, 5),
            "confidence" or "probability" => (0, 1),
            "price" or "amount" or "total" or "cost" => (5, 200),
            _ => null,
        };

    /// <summary>
    /// The words of a name in camelCase or snake_case, in lower case and, but for a count of years, in the singular.
    /// </summary>
    private static string[] WordsOf(string name) =>
        [
            .. string.Concat(
                    name.Select(
                        (letter, index) =>
                            !char.IsLetter(letter) ? " "
                            : char.IsUpper(letter) && index > 0 && char.IsLower(name[index - 1]) ? $" {letter}"
                            : $"{letter}"
                    )
                )
                .ToLowerInvariant()
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word is [.., not 's', 's'] and not "years" ? word[..^1] : word),
        ];

    private static string Phrase(SplitMix random) => $"{random.Choose(Adjectives)} {Noun(random)}";

    private static string Hex(SplitMix random) => $"{random.Next(0, 0xffff):x4}";

    private static string Moment(SplitMix random, string format) =>
        new DateTime(2018, 1, 1)
            .AddMinutes(15 * random.Next(0, 7 * 365 * 96))
            .ToString(format, CultureInfo.InvariantCulture);
}
