using System.Globalization;
using System.Text.RegularExpressions;

namespace Formwork.Mentions;

/// <summary>Finds the dates of a text, in digits or with a month's name, and gives each as YYYY-MM-DD.</summary>
internal static partial class Dates
{
    /// <summary>
    /// The weight of 05/10 as May 10 in a text that does not show its order, and the reverse in the US.
    /// </summary>
    private const float OtherOrder = 0.05f;

    /// <summary>The weight of an order that the text's other dates rule out.</summary>
    private const float RuledOut = 0.002f;

    /// <summary>A year of two digits up to this one is of this century.</summary>
    private const int LastShortYear = 49;

    /// <summary>In English, German, French, Spanish, Italian, Portuguese and Dutch.</summary>
    private static readonly string[][] Months =
    [
        .. new[]
        {
            "january januar janvier enero gennaio janeiro januari",
            "february februar février febrero febbraio fevereiro februari",
            "march märz mars marzo março maart",
            "april avril abril aprile",
            "may mai mayo maggio maio mei",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august août agosto augustus",
            "september septembre septiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember décembre diciembre dicembre dezembro",
        }.Select(names => names.Split(' ')),
    ];

    public static List<Mention> Find(string text)
    {
        Match[] numeric = InDigits().Matches(text).ToArray();
        float monthFirst = WeighMonthFirst(text, numeric);
        List<Mention> dates = [];
        void Add(Match match, int year, int month, int day, float weight)
        {
            year +=
                year > 99 ? 0
                : year > LastShortYear ? 1900
                : 2000;
            if (year > 999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month))
            {
                string value = new DateOnly(year, month, day).ToString("O", CultureInfo.InvariantCulture);
                dates.Add(new Mention(match.Index, match.Index + match.Length, value, weight));
            }
        }

        foreach (Match match in numeric)
        {
            (int first, int second, int third) = (Number(match, "a"), Number(match, "b"), Number(match, "c"));
            if (match.Groups["a"].Length == 4)
            {
                Add(match, first, second, third, match.Groups["c"].Length <= 2 ? 1 : 0);
            }
            else if (match.Groups["a"].Length <= 2 && match.Groups["c"].Length is 2 or 4)
            {
                Add(
                    match,
                    third,
                    second,
                    first,
                    second > 12 ? 0
                        : first > 12 ? 1
                        : Math.Min(1, 1 / monthFirst)
                );
                Add(
                    match,
                    third,
                    first,
                    second,
                    first == second ? 0
                        : second > 12 ? 1
                        : Math.Min(1, monthFirst)
                );
            }
        }

        foreach (Match match in DayFirst().Matches(text).Concat(MonthFirst().Matches(text)))
        {
            Add(match, Number(match, "year"), MonthOf(match.Groups["month"].Value), Number(match, "day"), 1);
        }

        return dates.FindAll(date => date.Weight > 0);
    }

    /// <summary>Whether a number is a day that follows the name of its month.</summary>
    public static bool IsDayAfterMonth(string text, Mention number) =>
        number.End - number.Start <= 2
        && text.AsSpan(0, number.Start).TrimEnd(' ') is var before
        && before[(before.LastIndexOfAny(' ', '\n') + 1)..] is { Length: >= 3 and <= 10 } word
        && MonthOf(word.ToString()) > 0;

    /// <summary>How many times likelier it is that a date such as 05/10 has its month first.</summary>
    private static float WeighMonthFirst(string text, Match[] numeric)
    {
        int votes = numeric
            .Where(match => match.Groups["a"].Length <= 2)
            .Sum(match =>
                (Number(match, "a"), Number(match, "b")) switch
                {
                    ( > 12 and <= 31, >= 1 and <= 12) => -1,
                    ( >= 1 and <= 12, > 12 and <= 31) => 1,
                    _ => 0,
                }
            );
        return votes != 0 ? MathF.Pow(RuledOut, -Math.Sign(votes))
            : StateAndZipCode().IsMatch(text) ? 1 / OtherOrder
            : OtherOrder;
    }

    private static int Number(Match match, string group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static int MonthOf(string word) =>
        1
        + Array.FindIndex(Months, names =>
            names.Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase))
        );

    [GeneratedRegex(
        @"(?<![0-9]|[0-9][./-])(?<a>[0-9]{1,4})(?:(?<mark>[./-]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<c>[0-9]{1,4})"
            + @"(?![0-9]|\k<mark>[0-9])|[年년] ?(?<b>[0-9]{1,2})[月월] ?(?<c>[0-9]{1,2})[日일])"
    )]
    private static partial Regex InDigits();

    [GeneratedRegex(
        @"(?<![0-9])(?<day>[0-9]{1,2})(?:st|nd|rd|th|er|\.)?(?:\s(?:day\sof|of|de))?[\s/-]?(?<month>\p{L}{3,10})"
            + @"[.,]?(?:\sde)?[\s/-]?(?<year>[0-9]{4}|[0-9]{2})(?![0-9:])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex DayFirst();

    [GeneratedRegex(
        @"(?<!\p{L})(?<month>\p{L}{3,10})\.?\s(?<day>[0-9]{1,2})(?:st|nd|rd|th)?(?:,\s?|\s)(?<year>[0-9]{4})(?![0-9])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex MonthFirst();

    [GeneratedRegex(@", [A-Z]{2} [0-9]{5}\b")]
    private static partial Regex StateAndZipCode();
}
