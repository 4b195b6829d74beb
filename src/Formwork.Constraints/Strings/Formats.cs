namespace Formwork.Constraints.Strings;

/// <summary>The standard string formats, as patterns that follow the grammars of their RFCs.</summary>
internal static class Formats
{
    private const string Hex = "[0-9A-Fa-f]";

    // RFC 3339. A leap second is taken only as 23:59:60 UTC: every other offset would need states of its own.
    private const string LeapYear = @"(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)";
    private const string Date =
        $@"(\d{{4}}-((0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)|{LeapYear}-02-29)";
    private const string HourAndMinute = @"([01]\d|2[0-3]):[0-5]\d";
    private const string Time =
        $@"({HourAndMinute}:[0-5]\d(\.\d+)?([Zz]|[+-]{HourAndMinute})|23:59:60(\.\d+)?([Zz]|[+-]00:00))";
    private const string DurationTime = @"T(\d+H(\d+M(\d+S)?)?|\d+M(\d+S)?|\d+S)";
    private const string Duration = $@"P((\d+Y(\d+M(\d+D)?)?|\d+M(\d+D)?|\d+D)({DurationTime})?|{DurationTime}|\d+W)";

    // What the date types of .NET, Python and JavaScript all read.
    private const string ReadableTime = @"\d\d:\d\d:[0-5]\d(\.\d{1,7})?(Z|[+-]((0\d|1[0-3]):\d\d|14:00))";

    private const string Octet = @"(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)";
    private const string IPv4 = $@"{Octet}(\.{Octet}){{3}}";
    private const string Group = Hex + "{1,4}";
    private const string LastGroups = $"({Group}:{Group}|{IPv4})";

    // RFC 1123, less the labels in Punycode, which no automaton can check.
    private const string Label = "(?![Xx][Nn]--)[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?";
    private const string Percent = $"%{Hex}{Hex}";

    // RFC 3987's ucschar and iprivate.
    private static readonly string International =
        @"\u00A0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF\u{E1000}-\u{EFFFD}"
        + string.Concat(Enumerable.Range(1, 13).Select(plane => $@"\u{{{plane:X}0000}}-\u{{{plane:X}FFFD}}"));

    private const string PrivateUse = @"\uE000-\uF8FF\u{F0000}-\u{FFFFD}\u{100000}-\u{10FFFD}";
    private const string Pointer = "(/([^/~]|~[01])*)*";

    // RFC 3986: with "::", the groups before it and after it are seven at most.
    private static readonly string IPv6 =
        $"(({Group}:){{6}}{LastGroups}|"
        + string.Join(
            '|',
            Enumerable
                .Range(0, 8)
                .Select(before =>
                    (before == 0 ? "" : $"(({Group}:){{0,{before - 1}}}{Group})?")
                    + "::"
                    + (
                        before <= 5 ? $"({Group}:){{{5 - before}}}{LastGroups}"
                        : before == 6 ? Group
                        : ""
                    )
                )
        )
        + ")";

    private static readonly Dictionary<string, (string Exact, string? Preferred)> Patterns = new()
    {
        ["date"] = (Date, "(?!0000).*"),
        ["time"] = (Time, ReadableTime),
        ["date-time"] = ($"{Date}[Tt]{Time}", $"(?!000[01]|9999).{{10}}T{ReadableTime}"),
        ["duration"] = (Duration, @"(\D+\d{1,6})*\D"),
        ["email"] = (Email(""), @"[\w.+'-]+@([A-Za-z0-9-]+\.)+[A-Za-z]{2,}"),
        ["idn-email"] = (Email(@"\u0080-\u{10FFFF}"), @"[^""]+@[^\[]+\..+"),
        ["hostname"] = ($@"{Label}(\.{Label})*", "(?!(.*\\.)?[^.][^.]--).*"),
        ["idn-hostname"] = ($@"(?!(.*\.)?[^.][^.]--){Label}(\.{Label})*", null),
        ["ipv4"] = (IPv4, null),
        ["ipv6"] = (IPv6, null),
        ["uri"] = (Uri("", "", allowRelative: false), null),
        ["uri-reference"] = (Uri("", "", allowRelative: true), null),
        ["iri"] = (Uri(International, PrivateUse, allowRelative: false), null),
        ["iri-reference"] = (Uri(International, PrivateUse, allowRelative: true), null),
        ["uri-template"] = (UriTemplate(), null),
        ["uuid"] = ($"{Hex}{{8}}(-{Hex}{{4}}){{3}}-{Hex}{{12}}", null),
        ["json-pointer"] = (Pointer, null),
        ["relative-json-pointer"] = ($@"(0|[1-9]\d*)(#|{Pointer})", null),
        ["regex"] = (Regex(depth: 3), null),
    };

    public static IEnumerable<string> Names => Patterns.Keys;

    public static TextRule? Find(string name) =>
        !Patterns.TryGetValue(name, out var patterns) ? null
        : name.EndsWith("hostname", StringComparison.Ordinal) ? Whole(patterns.Exact) with { MaxLength = 253 }
        : Whole(patterns.Exact);

    /// <summary>What else a generated value should satisfy, so that ordinary parsers read it.</summary>
    public static Automaton Preferred(string name) =>
        Patterns[name].Preferred is string pattern ? Whole(pattern).Automaton : Automaton.Free;

    private static TextRule Whole(string pattern) => PatternCache.Get($"^({pattern})$");

    // RFC 5321's Mailbox.
    private static string Email(string letters)
    {
        string atom = $"[A-Za-z0-9!#$%&'*+/=?^_`{{|}}~{letters}-]+";
        string label = $"[A-Za-z0-9{letters}]+(-+[A-Za-z0-9{letters}]+)*";
        return $@"({atom}(\.{atom})*|""([ !#-\[\]-~{letters}]|\\[ -~])*"")@({label}(\.{label})*|\[({IPv4}|IPv6:{IPv6})\])";
    }

    private static string Uri(string letters, string queryLetters, bool allowRelative)
    {
        string Sign(string more) => $"([A-Za-z0-9._~!$&'()*+,;={letters}{more}-]|{Percent})";
        string host = $@"(\[({IPv6}|[Vv]{Hex}+\.[A-Za-z0-9._~!$&'()*+,;=:-]+)\]|{Sign("")}*)";
        string segments = $"(/{Sign(":@/")}*)?";
        string rooted = $@"//({Sign(":")}*@)?{host}(:\d*)?{segments}|/({Sign(":@")}+{segments})?";
        string absolute = $"[A-Za-z][A-Za-z0-9+.-]*:({rooted}|{Sign(":@")}+{segments})?";
        string start = allowRelative ? $"({absolute}|{rooted}|{Sign("@")}+{segments})?" : absolute;
        return $@"{start}(\?{Sign(":@/?" + queryLetters)}*)?(#{Sign(":@/?")}*)?";
    }

    // RFC 6570.
    private static string UriTemplate()
    {
        string variable = $@"(\w|{Percent})(\.?(\w|{Percent}))*(:[1-9]\d{{0,3}}|\*)?";
        return $@"([!#$&-;=?-\[\]_a-z~{International}{PrivateUse}]|{Percent}|\{{[+#./;?&]?{variable}(,{variable})*\}})*";
    }

    // Patterns nest without end, so they are no regular language. This is the part of them that people write.
    private static string Regex(int depth)
    {
        const string Escape = @"\\[dDwWsStnr^$\\.*+?()\[\]{}|/]";
        const string Class = $@"\[\^?-?([^\\\[\]^-]|{Escape}|\\-|a-[a-z]|A-[A-Z]|0-\d|1-[1-9])+-?\]";
        const string Counts =
            @"\{(\d{1,4},?|[01],[1-9]|\d,[1-9]\d{1,3}|2,[2-9]|3,[3-9]|4,[4-9]|5,[5-9]|6,[6-9]|7,[7-9]|8,[89])\}";
        string group = depth == 0 ? "" : $@"|\((\?:)?{Regex(depth - 1)}\)";
        return $@"([|^$]|\\[bB]|([^\\^$*+?()\[\]{{}}|]|{Escape}|{Class}{group})(([*+?]|{Counts})\??)?)*";
    }
}
