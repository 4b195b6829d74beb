using System.Text.RegularExpressions;

namespace Formwork.Documents.Writing;

/// <summary>Words a link's target.</summary>
internal static partial class Links
{
    /// <summary>Browsers take no longer address.</summary>
    private const int MaxLength = 2_048;

    /// <summary>
    /// What follows a link's text: its target in brackets, or nothing if the text spells it, or it is a script, a
    /// place in the same file or a file on its author's computer.
    /// </summary>
    public static string Suffix(string text, string target)
    {
        target = target.Trim();
        string scheme = Scheme().Match(target).Value.ToUpperInvariant();
        if (
            target is "" or ['#', ..]
            || target.Length > MaxLength
            || scheme is "JAVASCRIPT:" or "VBSCRIPT:" or "DATA:" or "CID:" or "BLOB:" or "ABOUT:" or "FILE:" or [_, ':']
        )
        {
            return "";
        }

        bool isContact = scheme is "MAILTO:" or "TEL:" or "SMS:";
        target = isContact ? Uri.UnescapeDataString(target[scheme.Length..].Split('?')[0]) : target;
        string core = Prefix().Replace(target, "").TrimEnd('/');
        bool isSpelled = scheme is "TEL:" or "SMS:"
            ? Digits(text).Contains(Digits(core), StringComparison.Ordinal)
            : Spells(text, core) || Spells(text, Uri.UnescapeDataString(core));
        return isSpelled ? "" : $" ({string.Concat(target.Where(letter => !char.IsControl(letter)))})";
    }

    /// <summary>The target in the code of Word's field <c>HYPERLINK</c>, which RTF has too.</summary>
    public static string? OfField(string code) =>
        Field().Match(code) is { Success: true } link ? link.Groups["target"].Value : null;

    private static bool Spells(string text, string core) =>
        Spaces().Replace(text, "").Contains(Spaces().Replace(core, ""), StringComparison.OrdinalIgnoreCase);

    private static string Digits(string text) => string.Concat(text.Where(char.IsAsciiDigit));

    [GeneratedRegex("^[A-Za-z][A-Za-z0-9+-]*:")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"^(https?://)?(www\.)?", RegexOptions.IgnoreCase)]
    private static partial Regex Prefix();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(
        """^\s*HYPERLINK\s+(\\[hmn]\s+)*("(?<target>[^"]*)"|(?<target>[^\s\\]+))""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Field();
}
