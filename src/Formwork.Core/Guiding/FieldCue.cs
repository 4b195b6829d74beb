using System.Text.RegularExpressions;
using Formwork.Choosing;
using Formwork.Formats;
using Formwork.Grounding;
using Formwork.Schemas;

namespace Formwork.Guiding;

/// <summary>What a field's name and schema tell about how a text would have its value.</summary>
internal sealed partial class FieldCue
{
    /// <summary>A longer example only shows what a value looks like, and a small model is apt to copy it.</summary>
    private const int MaxPlaceholder = 3;

    public FieldCue(string name, ValueSchema schema)
    {
        Name = [.. Stems(name)];
        string[] texts =
        [
            .. schema
                .Parts.SelectMany(part => new[] { part["title"], part["description"] })
                .Select(JsonText.Text)
                .OfType<string>(),
        ];
        string description = string.Join(' ', texts);
        Description = [.. Stems(description).Except(Name)];
        string[] examples =
        [
            .. Quoted().Matches(description).Select(match => match.Groups[1].Value),
            .. schema.Examples.Select(JsonText.Text).OfType<string>(),
        ];
        Placeholders =
        [
            .. examples
                .Where(example => example.Length <= MaxPlaceholder)
                .Append(schema.Default?.Text())
                .OfType<string>(),
        ];
        Openings =
        [
            .. examples
                .Select(example => example.Split(' '))
                .Where(parts => parts.Length > 2)
                .Select(parts => $"{parts[0]} {parts[1]} "),
        ];
        string words = Words = OptionList.AsWords(name);
        IsProse = ProseWord().IsMatch(words);
        Kind = schema.Format switch
        {
            "date" => FieldKind.IsoDate,
            "email" or "idn-email" => FieldKind.Email,
            "uri" or "iri" or "url" => FieldKind.Link,
            _ when IsoPattern().IsMatch(description) => FieldKind.IsoDate,
            _ when CurrencyWord().IsMatch($"{words}. {description}") => FieldKind.Currency,
            _ when EmailWord().IsMatch(words) => FieldKind.Email,
            _ when LinkWord().IsMatch(words) => FieldKind.Link,
            _ when PhoneWord().IsMatch(words) => FieldKind.Phone,
            _ when DateWord().IsMatch(words) => FieldKind.Date,
            _ when AddressWord().IsMatch(words) => FieldKind.Address,
            _ => FieldKind.Other,
        };
    }

    /// <summary>The stems of its name.</summary>
    public HashSet<string> Name { get; }

    /// <summary>The other stems of its title and description.</summary>
    public HashSet<string> Description { get; }

    /// <summary>
    /// Its default, and the short codes such as 'NA' that its schema names. A text need not have these.
    /// </summary>
    public string[] Placeholders { get; }

    /// <summary>The first two words of its longer examples.</summary>
    public string[] Openings { get; }

    /// <summary>Its name as a person would write it.</summary>
    public string Words { get; }

    /// <summary>Whether it asks for sentences, and not for a name or a phrase.</summary>
    public bool IsProse { get; }

    public FieldKind Kind { get; }

    /// <summary>The stems of a text's or an identifier's telling words.</summary>
    public static IEnumerable<string> Stems(string text) =>
        Relevance.Stems(OptionList.AsWords(text).Replace('_', ' ')).Where(stem => !char.IsDigit(stem[^1]));

    /// <summary>From 0 to 1.5: how well some stems name the field. Its whole name gives 1.</summary>
    public float Match(IReadOnlyCollection<string> stems) =>
        ((float)Name.Count(stems.Contains) / Math.Max(1, Name.Count))
        + Math.Min(0.5f, 0.25f * Description.Count(stems.Contains));

    [GeneratedRegex(@"(?<![\p{L}\p{N}])['""]([^'""\n]{1,60})['""](?![\p{L}\p{N}])")]
    private static partial Regex Quoted();

    [GeneratedRegex("YYYY-MM-DD|ISO[ -]?8601", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex IsoPattern();

    [GeneratedRegex(
        @"currency\. |^[^.]*\. currency\b|ISO[ -]?4217",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CurrencyWord();

    [GeneratedRegex(
        "descri|summar|abstract|statement|content|text|comment|note|quote|definition|reason|^title$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ProseWord();

    [GeneratedRegex(@"\be-?mail", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex EmailWord();

    [GeneratedRegex(@"\b(url|link|website|homepage)s?\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LinkWord();

    [GeneratedRegex(@"phone|\b(tel|fax|mobile)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PhoneWord();

    [GeneratedRegex(@"\b(date|year|datum|fecha)\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DateWord();

    [GeneratedRegex(
        @"(?<!\b(ip|mac|web) )\b(add?ress|anschrift|direcci|endere|indirizzo)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex AddressWord();
}

/// <summary>The strings that have a shape of their own.</summary>
internal enum FieldKind
{
    Other,

    /// <summary>A day as YYYY-MM-DD.</summary>
    IsoDate,

    /// <summary>A day, a month or a year, in any form.</summary>
    Date,
    Email,
    Link,
    Phone,
    Address,
    Currency,
}
