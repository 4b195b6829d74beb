namespace Formwork.Constraints.StringFormats;

/// <summary>Addresses of hosts, mailboxes and resources, by the grammars of their RFCs.</summary>
internal static class AddressPatterns
{
    public const string Hex = "[0-9A-Fa-f]";
    public const string IPv4 = $@"{Octet}(\.{Octet}){{3}}";
    public const string IPv4Prefix = @"/(3[0-2]|[12]?\d)";
    public const string IPv6Prefix = @"/(12[0-8]|1[01]\d|[1-9]?\d)";
    public const string BeyondAscii = @"\u0080-\u{10FFFF}";

    /// <summary>RFC 3987's iprivate.</summary>
    public const string PrivateUse = @"\uE000-\uF8FF\u{F0000}-\u{FFFFD}\u{100000}-\u{10FFFD}";

    /// <summary>
    /// A mailbox at a name with a dot, so that one which is cut short still passes common validators. They also split
    /// it at its first @.
    /// </summary>
    public const string UsualEmail = @"[^@]+@(localhost|\[.*|.+\.[^.\d-][^.]+)";

    private const string Octet = @"(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)";
    private const string Group = Hex + "{1,4}";
    private const string LastGroups = $"({Group}:{Group}|{IPv4})";
    private const string Percent = $"%{Hex}{Hex}";

    /// <summary>RFC 3987's ucschar.</summary>
    public static string International { get; } =
        @"\u00A0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF\u{E1000}-\u{EFFFD}"
        + string.Concat(Enumerable.Range(1, 13).Select(plane => $@"\u{{{plane:X}0000}}-\u{{{plane:X}FFFD}}"));

    /// <summary>RFC 3986: with "::", the groups before it and after it are seven at most.</summary>
    public static string IPv6 { get; } =
        $"(({Group}:){{6}}{LastGroups}|{string.Join('|', Enumerable.Range(0, 8).Select(ShortenedIPv6))})";

    /// <summary>RFC 1123.</summary>
    /// <param name="letters">The members of a class, beside ASCII's letters and digits.</param>
    /// <param name="barred">What no label starts with.</param>
    public static string Hostname(string letters = "", string? barred = null)
    {
        string end = $"[A-Za-z0-9{letters}]";
        string label = $"{(barred is null ? "" : $"(?!{barred})")}{end}([A-Za-z0-9{letters}-]{{0,61}}{end})?";
        return $@"{label}(\.{label})*";
    }

    /// <summary>RFC 5321's Mailbox.</summary>
    public static string Email(string letters)
    {
        string atom = $"[A-Za-z0-9!#$%&'*+/=?^_`{{|}}~{letters}-]+";
        string label = $"[A-Za-z0-9{letters}]+(-+[A-Za-z0-9{letters}]+)*";
        return $@"({atom}(\.{atom})*|""([ !#-\[\]-~{letters}]|\\[ -~])*"")"
            + $@"@({label}(\.{label})*|\[({IPv4}|IPv6:{IPv6})\])";
    }

    /// <summary>A mailbox alone, or after a name, as in RFC 5322.</summary>
    public static string NamedEmail()
    {
        string mailbox = $@"(?=[^@""]+@[^@>\[]+\.[^.\d>-][^.>]+>?$){Email(BeyondAscii)}";
        string word = @"[\w\p{L}\p{M}!#$%&'*+/=?^`{|}~-]+";
        return $@"{mailbox}|({word}( {word})*|""[^""\x00-\x1F]+"") ?<{mailbox}>";
    }

    public static string Uri(string letters, string queryLetters, bool allowRelative)
    {
        string Sign(string more) => $"([A-Za-z0-9._~!$&'()*+,;={letters}{more}-]|{Percent})";
        string host = $@"(\[({IPv6}|[Vv]{Hex}+\.[A-Za-z0-9._~!$&'()*+,;=:-]+)\]|{Sign("")}*)";
        string segments = $"(/{Sign(":@/")}*)?";
        string rooted = $@"//({Sign(":")}*@)?{host}(:\d*)?{segments}|/({Sign(":@")}+{segments})?";
        string absolute = $"[A-Za-z][A-Za-z0-9+.-]*:({rooted}|{Sign(":@")}+{segments})?";
        string start = allowRelative ? $"({absolute}|{rooted}|{Sign("@")}+{segments})?" : absolute;
        return $@"{start}(\?{Sign(":@/?" + queryLetters)}*)?(#{Sign(":@/?")}*)?";
    }

    /// <summary>RFC 6570.</summary>
    public static string UriTemplate()
    {
        string variable = $@"(\w|{Percent})(\.?(\w|{Percent}))*(:[1-9]\d{{0,3}}|\*)?";
        return $@"([!#$&-;=?-\[\]_a-z~{International}{PrivateUse}]|{Percent}"
            + $@"|\{{[+#./;?&]?{variable}(,{variable})*\}})*";
    }

    private static string ShortenedIPv6(int before) =>
        (before == 0 ? "" : $"(({Group}:){{0,{before - 1}}}{Group})?")
        + "::"
        + before switch
        {
            <= 5 => $"({Group}:){{{5 - before}}}{LastGroups}",
            6 => Group,
            _ => "",
        };
}
