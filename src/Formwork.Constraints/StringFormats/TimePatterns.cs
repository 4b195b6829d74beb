namespace Formwork.Constraints.StringFormats;

/// <summary>Dates, times and durations, from RFC 3339 and ISO 8601.</summary>
internal static class TimePatterns
{
    public const string Date = $@"(\d{{4}}-({AnyMonth}|{LongMonth})|{LeapYear}-02-29)";

    /// <summary>A leap second is taken only as 23:59:60 UTC: every other offset would need states of its own.</summary>
    public const string Time =
        $@"({HourAndMinute}:[0-5]\d(\.\d+)?([Zz]|[+-]{HourAndMinute})|23:59:60(\.\d+)?([Zz]|[+-]00:00))";

    /// <summary>RFC 3339 has no fractions, and leaves out no unit between two others.</summary>
    public const string Duration = $@"P((\d+Y(\d+M(\d+D)?)?|\d+M(\d+D)?|\d+D)({DurationTime})?|{DurationTime}|\d+W)";

    /// <summary>
    /// Any units in their order, of which the last may have a fraction. The minus is Pydantic's and .NET's.
    /// </summary>
    public const string IsoDuration =
        $@"-?P(?!$|.*[.,]\d+\D.)({Amount}W|({Amount}Y)?({Amount}M)?({Amount}D)?"
        + $@"(T(?=\d)({Amount}H)?({Amount}M)?({Amount}S)?)?)";

    /// <summary>Capitals, the offsets that exist, and no more decimals than .NET reads.</summary>
    public const string UsualTime = @"\d\d:\d\d:\d\d(\.\d{1,16})?(Z|[+-]((0\d|1[0-3]):\d\d|14:00))";

    /// <summary>There was no year 0, and leap seconds come only at the ends of June and December.</summary>
    public const string UsualDateTime =
        $"(?!0000)(?!.{{17}}6)(.{{10}})T{UsualTime}|(?!0000).{{5}}(06-30|12-31)T{UsualTime}";

    private const string LeapYear = @"(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)";
    private const string AnyMonth = @"(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])";
    private const string LongMonth = "(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31";
    private const string HourAndMinute = @"([01]\d|2[0-3]):[0-5]\d";
    private const string DurationTime = @"T(\d+H(\d+M(\d+S)?)?|\d+M(\d+S)?|\d+S)";
    private const string Amount = @"\d+([.,]\d+)?";
}
