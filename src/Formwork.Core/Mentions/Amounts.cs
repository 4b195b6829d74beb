using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.Mentions;

/// <summary>Finds the numbers of a text, however they are grouped, and gives each as JSON writes it.</summary>
internal static partial class Amounts
{
    /// <summary>The weight of digits that belong to a date, a time, a code or a telephone number.</summary>
    private const float WithinCode = 0.02f;

    /// <summary>The weight of 1.234 as over a thousand in a text that has decimal points, and the like.</summary>
    private const float OtherConvention = 0.1f;

    /// <summary>
    /// The weight of a number without the sign, or the word such as "million", that the text gives it.
    /// </summary>
    private const float Bare = 0.3f;

    private const int MaxLength = 32;

    private static readonly string[] Small =
    [
        .. "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen".Split(' '),
        .. "sixteen seventeen eighteen nineteen twenty".Split(' '),
    ];

    private static readonly string[] Scales = ["thousand", "million", "billion", "trillion"];

    public static List<Mention> Find(string text) => Find(text, HasDecimalCommas(text));

    public static bool HasDecimalCommas(string text) => DecimalComma().Count(text) > DecimalPoint().Count(text);

    /// <param name="text">A text, or a part of one.</param>
    /// <param name="hasDecimalCommas">Whether the whole of it mostly writes 1,5 for one and a half.</param>
    public static List<Mention> Find(string text, bool hasDecimalCommas)
    {
        List<Mention> amounts = [];
        foreach (Match match in Digits().Matches(text).Concat(SpacedDigits().Matches(text)))
        {
            (int start, int end) = (match.Index, match.Index + match.Length);
            if (match.Length > MaxLength)
            {
                continue;
            }

            ReadOnlySpan<char> before = text.AsSpan(Math.Max(0, start - 6)..start);
            ReadOnlySpan<char> after = text.AsSpan(end, Math.Min(12, text.Length - end));
            bool isNegative = Minus().IsMatch(before) || (Opening().IsMatch(before) && Closing().IsMatch(after));
            float weight = JoinedBefore().IsMatch(before) || JoinedAfter().IsMatch(after) ? WithinCode : 1;
            int scale = ScaleOf(after);
            foreach ((string value, float share) in Read(match.Value, hasDecimalCommas))
            {
                string sign = isNegative ? "-" : "";
                amounts.Add(new Mention(start, end, value, weight * share * (isNegative || scale > 0 ? Bare : 1)));
                if (isNegative)
                {
                    amounts.Add(new Mention(start, end, sign + value, weight * share));
                }

                if (scale > 0 && value.Length < 12)
                {
                    decimal whole = decimal.Parse(value, CultureInfo.InvariantCulture) * (decimal)Math.Pow(1000, scale);
                    amounts.Add(new Mention(start, end, sign + Spell(whole), weight * share));
                }
            }
        }

        foreach (Match word in Word().Matches(text))
        {
            string lower = word.Value.ToLowerInvariant();
            int scale = 1 + Array.IndexOf(Scales, lower.TrimEnd('s'));
            if ((scale > 0 ? Math.Pow(1000, scale) : Array.IndexOf(Small, lower)) is >= 0 and double value)
            {
                amounts.Add(new Mention(word.Index, word.Index + word.Length, Spell((decimal)value), Bare));
            }
        }

        return amounts;
    }

    /// <summary>A number's one spelling, without the zeros that end its fraction.</summary>
    public static string Shortest(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;

    private static string Spell(decimal number) => Shortest(number.ToString(CultureInfo.InvariantCulture));

    private static int ScaleOf(ReadOnlySpan<char> after)
    {
        string next = after.TrimStart().ToString();
        return 1 + Array.FindIndex(Scales, name => next.StartsWith(name, StringComparison.OrdinalIgnoreCase));
    }

    private static IEnumerable<(string Value, float Share)> Read(string written, bool hasDecimalCommas)
    {
        static string Plain(ReadOnlySpan<char> digits) =>
            string.Concat(
                digits.ToArray().Where(char.IsAsciiDigit).SkipWhile(digit => digit == '0').DefaultIfEmpty('0')
            );

        int mark = written.AsSpan().LastIndexOfAny('.', ',');
        bool isWhole = mark < 0 || Grouped().IsMatch(written);
        bool hasFraction = mark > 0 && written.IndexOf(written[mark]) == mark;
        bool isUsualMark = mark > 0 && written[mark] == (hasDecimalCommas ? ',' : '.');
        if (isWhole)
        {
            bool isPadded = written is ['0', _, ..];
            yield return (
                Plain(written),
                isPadded ? WithinCode
                : hasFraction && isUsualMark ? OtherConvention
                : 1
            );
        }

        if (hasFraction)
        {
            yield return (
                $"{Plain(written.AsSpan(0, mark))}.{written[(mark + 1)..]}",
                isWhole && !isUsualMark ? OtherConvention : 1
            );
        }
    }

    [GeneratedRegex(@"[0-9]+(?:[.,'’\u00A0\u202F][0-9]+)*")]
    private static partial Regex Digits();

    [GeneratedRegex(@"(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3}){1,4}(?:,[0-9]{1,2})?(?![0-9]|[.,][0-9])")]
    private static partial Regex SpacedDigits();

    /// <summary>In threes, or in twos and then a three as in India.</summary>
    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?=([.,]))(?:\1[0-9]{2,3})*\1[0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"[0-9],[0-9]{1,2}(?![0-9])")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"[0-9]\.[0-9]{1,2}(?![0-9.])")]
    private static partial Regex DecimalPoint();

    [GeneratedRegex(@"(?:^|[\s(:\p{Sc}])[-−]\p{Sc}?\z")]
    private static partial Regex Minus();

    [GeneratedRegex(@"\(\p{Sc}? ?\z")]
    private static partial Regex Opening();

    [GeneratedRegex(@"^ ?%?\)")]
    private static partial Regex Closing();

    [GeneratedRegex(@"(?:[0-9][/:]|[0-9\p{L}]-|#)\z")]
    private static partial Regex JoinedBefore();

    [GeneratedRegex(@"^(?:[/:-][0-9]|\p{L}+[0-9])")]
    private static partial Regex JoinedAfter();

    [GeneratedRegex(@"\b[A-Za-z]{3,9}\b")]
    private static partial Regex Word();
}
