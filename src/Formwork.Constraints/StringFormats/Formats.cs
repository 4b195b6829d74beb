using Formwork.Constraints.Strings;
using static Formwork.Constraints.StringFormats.AddressPatterns;
using static Formwork.Constraints.StringFormats.TimePatterns;

namespace Formwork.Constraints.StringFormats;

/// <summary>The string formats, each as patterns for a whole text.</summary>
internal static class Formats
{
    private const int HostnameLength = 253;
    private const string Pointer = "(/([^/~]|~[01])*)*";
    private const string Uuid = $"{Hex}{{8}}(-{Hex}{{4}}){{3}}-{Hex}{{12}}";
    private const string Base64Digit = "[A-Za-z0-9+/]";
    private const string Base64 = $"({Base64Digit}{{4}})*({Base64Digit}{{2}}==|{Base64Digit}{{3}}=)?";

    private static readonly Dictionary<string, Format> Table = Build();

    public static IEnumerable<string> Names(bool common) => Table.Keys.Where(name => Has(name, common));

    public static bool Has(string name, bool common) =>
        Table.TryGetValue(name, out Format? format) && (common || format.Standard is not null);

    /// <param name="name">The format.</param>
    /// <param name="common">Whether <see cref="GrammarOptions.CommonFormats"/> is set.</param>
    public static TextRule? Find(string name, bool common)
    {
        if (!Table.TryGetValue(name, out Format? format))
        {
            return null;
        }

        TextRule? rule =
            common && format.Common is not null ? PatternCache.GetNamed("common " + name, format.Common)
            : format.Standard is not null ? PatternCache.GetNamed(name, format.Standard)
            : null;
        return rule is { } found ? found with { MaxLength = Math.Min(found.MaxLength, format.MaxLength) } : null;
    }

    /// <summary>What else a generated value should satisfy, if anything.</summary>
    public static Automaton? Usual(string name) =>
        Table[name].Usual is { } pattern ? PatternCache.GetNamed("usual " + name, pattern).ToAutomaton() : null;

    private static Dictionary<string, Format> Build()
    {
        Dictionary<string, Format> table = new()
        {
            ["date"] = new(() => Date, Usual: () => "(?!0000).*"),
            ["time"] = new(() => Time, Usual: () => UsualTime),
            ["date-time"] = new(() => $"{Date}[Tt]{Time}", Usual: () => UsualDateTime),
            ["duration"] = new(() => Duration, () => IsoDuration, () => @"(\D+\d{1,20})*\D"),
            ["email"] = new(() => Email(""), Usual: () => UsualEmail),
            ["idn-email"] = new(() => Email(BeyondAscii), Usual: () => UsualEmail),

            // No automaton can check Punycode, or the rules of IDNA.
            ["hostname"] = new(() => Hostname(barred: "[Xx][Nn]--"), () => $@"{Hostname()}\.?")
            {
                MaxLength = HostnameLength,
            },
            ["idn-hostname"] = new(() => Hostname(barred: "[^.][^.]--"), () => $@"{Hostname(@"\p{L}\p{M}\p{Nd}")}\.?")
            {
                MaxLength = HostnameLength,
            },
            ["ipv4"] = new(() => IPv4),
            ["ipv6"] = new(() => IPv6),
            ["uri"] = new(() => Uri("", "", allowRelative: false)),
            ["uri-reference"] = new(() => Uri("", "", allowRelative: true)),
            ["iri"] = new(() => Uri(International, PrivateUse, allowRelative: false)),
            ["iri-reference"] = new(() => Uri(International, PrivateUse, allowRelative: true)),
            ["uri-template"] = new(UriTemplate),
            ["uuid"] = new(() => Uuid),
            ["json-pointer"] = new(() => Pointer),
            ["relative-json-pointer"] = new(() => $@"(0|[1-9]\d*)(#|{Pointer})"),
            ["regex"] = new(() => RegexPatterns.Regex(common: false), () => RegexPatterns.Regex(common: true)),
        };

        // Pydantic's.
        foreach (char version in "1345678")
        {
            Add(() => $"(?=.{{14}}{version}.{{4}}[89ABab]){Uuid}", $"uuid{version}");
        }

        Add(() => Base64, "base64", "byte");
        Add(() => @"([\w-]{4})*([\w-]{2}(==)?|[\w-]{3}=?)?", "base64url");
        Add(NamedEmail, "name-email");
        Add(() => $"{IPv4}|{IPv6}", "ipvanyaddress");
        Add(() => $"{IPv4}({IPv4Prefix})?", "ipv4interface", "ipv4network");
        Add(() => $"{IPv6}({IPv6Prefix})?", "ipv6interface", "ipv6network");
        Add(() => $"{IPv4}({IPv4Prefix})?|{IPv6}({IPv6Prefix})?", "ipvanyinterface", "ipvanynetwork");
        Add(() => @"[A-Za-z][A-Za-z0-9+.-]*://[!-~]+", "multi-host-uri");
        Add(() => @"[+-]?(\d+/0*[1-9]\d*|\d+(\.\d+)?([Ee][+-]?\d{1,3})?)", "fraction");
        Add(() => "[^]*", "binary", "password", "path", "file-path", "directory-path");

        // Zod's.
        Add(() => IPv4 + IPv4Prefix, "cidrv4");
        Add(() => IPv6 + IPv6Prefix, "cidrv6");
        Add(() => @"\+[1-9]\d{6,14}", "e164");
        Add(() => "[0-7][0-9A-HJKMNP-TV-Za-hjkmnp-tv-z]{25}", "ulid");
        Add(() => @"eyJ[\w-]+\.[\w-]+\.[\w-]*", "jwt");
        Add(() => $"{Hex}*", "hex");

        // Those of .NET's OpenAPI generators.
        Add(() => Uuid, "guid");
        Add(() => @"[\u0000-\uFFFF]", "char");
        Add(() => @"-?(\d{1,7}\.)?([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,7})?", "time-span");
        return table;

        void Add(Func<string> pattern, params string[] names) =>
            Array.ForEach(names, name => table[name] = new(Standard: null, Common: pattern));
    }

    /// <param name="Standard">What JSON Schema says; null for a format that only libraries have.</param>
    /// <param name="Common">What libraries write and read, where that differs.</param>
    /// <param name="Usual">What else a generated value should satisfy.</param>
    private sealed record Format(Func<string>? Standard, Func<string>? Common = null, Func<string>? Usual = null)
    {
        public int MaxLength { get; init; } = Automaton.Countless;
    }
}
