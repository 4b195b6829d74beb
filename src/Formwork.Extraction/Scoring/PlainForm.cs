using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Formwork.Documents;
using Formwork.Documents.Writing;

namespace Formwork.Extraction.Scoring;

/// <summary>
/// What is left of a string, number or boolean when its spelling is taken away. Values are the same if this is. Types
/// do not count, since a cell of a CSV file has only text.
/// </summary>
internal static partial class PlainForm
{
    /// <summary>
    /// A whole number with up to so many final zeros is spelt out, to equal a text of the same digits.
    /// </summary>
    private const int MaxZeros = 40;

    /// <summary>A number's value, or a text's letters and digits. Empty for white space alone.</summary>
    public static string Of(string written)
    {
        string text = Ascii.IsValid(written) ? written.Trim() : TidyText.Of(new Document(null, written)).Text.Trim();
        if (Number().Match(text) is { Success: true } number && ValueOf(number) is { } value)
        {
            return value;
        }

        var kept = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes().Where(IsKept))
        {
            // By way of the capital, so that the two small sigmas meet.
            kept.Append(Rune.ToLowerInvariant(Rune.ToUpperInvariant(rune)));
        }

        // A text of signs alone, such as a rating in stars, has nothing else to be told apart by.
        return kept.Length > 0 ? kept.ToString() : text;
    }

    // In many scripts the vowels are marks.
    private static bool IsKept(Rune rune) =>
        Rune.IsLetter(rune)
        || Rune.IsNumber(rune)
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static string? ValueOf(Match number)
    {
        Group power = number.Groups["power"];
        int stated = 0;
        if (power.Success && !int.TryParse(power.ValueSpan, CultureInfo.InvariantCulture, out stated))
        {
            return null;
        }

        string fraction = number.Groups["fraction"].Value;
        string digits = (number.Groups["whole"].Value.Replace(",", "", StringComparison.Ordinal) + fraction).TrimStart(
            '0'
        );
        string significant = digits.TrimEnd('0');
        long zeros = (long)stated - fraction.Length + digits.Length - significant.Length;
        string sign = number.Groups["minus"].Success ? "-" : "";
        return significant.Length == 0 ? "0"
            : zeros is >= 0 and <= MaxZeros ? sign + significant + new string('0', (int)zeros)
            : string.Create(CultureInfo.InvariantCulture, $"{sign}{significant}*10^{zeros}");
    }

    // Digits that start with a zero are a code, and no number. A comma before three digits groups thousands.
    [GeneratedRegex(
        """
            ^ (\p{Sc}\ ?)? ((?<minus>[-\u2212\u2013]) | \+)? (\p{Sc}\ ?)? (?=\.?[0-9])
            (?<whole> [1-9][0-9]{0,2}(,[0-9]{3})+ | [1-9][0-9]* | 0 )? ([.,](?<fraction>[0-9]+))?
            ([eE](?<power>[-+]?[0-9]+))? (\ ?[%\p{Sc}])? $
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Number();
}
