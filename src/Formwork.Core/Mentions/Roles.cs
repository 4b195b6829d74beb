using System.Text.RegularExpressions;

namespace Formwork.Mentions;

/// <summary>
/// Finds the names that a text gives a role after them, as in <c>Jane Doe, as Trustee</c> and
/// <c>Acme Ltd, a company of Leeds (the "Seller")</c>.
/// </summary>
internal static partial class Roles
{
    /// <summary>How far before a role its name is looked for.</summary>
    private const int Reach = 200;

    /// <summary>Each name, with the words of its role.</summary>
    public static IEnumerable<(Mention Name, string Role)> Find(string text)
    {
        foreach (Match role in Role().Matches(text))
        {
            int from = Math.Max(0, role.Index - Reach);
            int end = from + Aside().Match(text[from..role.Index]).Index;
            if (Name().Match(text[from..end]) is { Success: true } name && name.Value.AsSpan().ContainsAny(" \n"))
            {
                string value = name.Value.ReplaceLineEndings(" ");
                yield return (new Mention(from + name.Index, end, value), role.Groups["role"].Value);
            }
        }
    }

    [GeneratedRegex(
        @"(?<=,\s{1,2}|\n)as\s(?:an?\s|the\s)?(?<role>[\p{L}-]+(?:[ \n][\p{L}-]+){0,3})"
            + @"|\((?:[^()""“]{0,40})[""“](?<role>[^""”()]{2,40})[""”]\)"
    )]
    private static partial Regex Role();

    /// <summary>What may stand between a name and its role: a comma, and words on what the name is of.</summary>
    [GeneratedRegex(@"(?:,\s+an?\s[^(),]{1,100})?(?:\([^()]{1,40}\))?[,\s]*\z")]
    private static partial Regex Aside();

    /// <summary>Words with capitals. A comma is within a name only before a short ending such as Inc. or N.A.</summary>
    [GeneratedRegex(
        @"(?<![\p{L}.])\p{Lu}[\p{L}&.'’-]*(?: (?:(?:of|&|de) )?\p{Lu}[\p{L}&.'’-]*){0,7}(?:, \p{Lu}[\p{L}.]{1,4})?\z"
    )]
    private static partial Regex Name();
}
