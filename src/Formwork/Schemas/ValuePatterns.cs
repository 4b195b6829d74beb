namespace Formwork.Library.Schemas;

/// <summary>Patterns for the texts that System.Text.Json reads as dates, times and whole numbers.</summary>
internal static class ValuePatterns
{
    /// <summary>The seconds may be left out.</summary>
    public const string Clock = $@"{HourAndMinute}(:[0-5]\d(\.\d{{1,7}})?)?";

    /// <summary>A text that names no zone gives a time with none, or a date alone.</summary>
    public const string DateTime = $"^{InRange}{Date}(T{Clock}{Offset}?)?$";

    /// <summary>What is left to say beside <c>format: date-time</c>.</summary>
    public const string DateTimeOffset = $@"^{InRange}[\d-]{{10}}T{HourAndMinute}:[0-5]\d(\.\d{{1,16}})?{Offset}$";

    private const string HourAndMinute = @"([01]\d|2[0-3]):[0-5]\d";
    private const string Offset = @"(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))";
    private const string LeapYear = @"(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)";
    private const string Day = @"((0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
    private const string Date = $@"(\d{{4}}-{Day}|{LeapYear}-02-29)";

    /// <summary>There is no year 0, and an offset could take the first or the last day out of range.</summary>
    private const string InRange = @"(?!0000)(?!0001-01-01T.*\+.*[1-9])(?!9999-12-31T.*-.*[1-9])";

    /// <summary>The whole numbers from one bound to another, which lie on either side of 0 or on it.</summary>
    public static string Integers(string least, string most) =>
        least == "0" ? $"^(0|{UpTo(most)})$" : $"^(0|{UpTo(most)}|-({UpTo(least[1..])}))$";

    /// <summary>Those with fewer digits, those that fall short at some digit, and the bound itself.</summary>
    private static string UpTo(string most) =>
        string.Join(
            '|',
            [
                $@"[1-9]\d{{0,{most.Length - 2}}}",
                .. most.Index()
                    .Select(digit => (digit.Index, Least: digit.Index == 0 ? '1' : '0', Most: (char)(digit.Item - 1)))
                    .Where(digit => digit.Least <= digit.Most)
                    .Select(digit =>
                        $@"{most[..digit.Index]}[{digit.Least}-{digit.Most}]\d{{{most.Length - digit.Index - 1}}}"
                    ),
                most,
            ]
        );
}
