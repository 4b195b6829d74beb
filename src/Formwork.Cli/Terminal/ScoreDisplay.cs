using Formwork.Extraction.Scoring;

namespace Formwork.Cli.Terminal;

/// <summary>Shows a score on stderr, with a line for each field.</summary>
internal static class ScoreDisplay
{
    private const string AllFields = "all fields";

    private const int MaxNamesShown = 10;

    public static void Show(Score score)
    {
        List<(string Name, Tally Tally)> lines =
        [
            .. score.Fields.Select(field => (field.Key.Length == 0 ? "value" : field.Key, field.Value)),
        ];
        if (lines.Count > 1)
        {
            lines.Add((AllFields, score.Total));
        }

        Tally total = score.Total;
        int nameWidth = lines.Select(line => line.Name).Append(AllFields).Max(name => name.Length);
        foreach ((string name, Tally tally) in lines)
        {
            string Column(Func<Tally, long> count) => $"{count(tally):N0}".PadLeft($"{count(total):N0}".Length);
            Diagnostics.Note(
                $"{name.PadRight(nameWidth)}  {100 * tally.ShareEqual,5:0.0}%  "
                    + Share(tally).PadRight(Share(total).Length)
                    + $"  {Column(each => each.Right)} right  {Column(each => each.Wrong)} wrong"
                    + $"  {Column(each => each.Missed)} missed  {Column(each => each.Invented)} invented"
                    + (total.RightlyEmpty > 0 ? $"  {Column(each => each.RightlyEmpty)} rightly empty" : "")
            );
        }
    }

    /// <summary>Warns of some files, if there are any, and names the first few.</summary>
    public static void WarnOf(string what, IReadOnlyList<string> names)
    {
        if (names.Count > 0)
        {
            string more = names.Count > MaxNamesShown ? $" and {names.Count - MaxNamesShown:N0} more" : "";
            Diagnostics.Warning($"{what}: {string.Join(", ", names.Take(MaxNamesShown))}{more}.");
        }
    }

    private static string Share(Tally tally) => $"{tally.Equal:N0} of {tally.Count:N0}";
}
