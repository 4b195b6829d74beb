using System.Globalization;

namespace Formwork.Cli.Terminal;

/// <summary>Shows on stderr how each field of an answer came about.</summary>
internal static class FieldDisplay
{
    private const int MaxRivals = 3;

    /// <summary>An option below this would be shown as 0%.</summary>
    private const double LeastShown = 0.005;

    public static void Show(IReadOnlyList<FieldNote> fields, IReadOnlyList<OverruledField> overruled)
    {
        ILookup<string, OverruledField> reports = overruled.ToLookup(field => field.Pointer);
        int width = fields.Select(field => NameOf(field).Length).DefaultIfEmpty().Max();
        foreach (FieldNote field in fields)
        {
            string options = string.Join(
                ", ",
                field
                    .Options.Where(option => option.Probability >= LeastShown)
                    .Take(1 + MaxRivals)
                    .Select(option => $"{option.Value} {Percent(option.Probability)}")
            );
            string detail = field.Quote is { } quote
                ? $"characters {quote.Start} to {quote.End} of the prompt"
                : options;
            detail = reports[field.Pointer].FirstOrDefault() is { } report ? $"{Describe(report)}  {detail}" : detail;
            Diagnostics.Note($"{NameOf(field).PadRight(width)}  {Percent(field.Confidence),4}  {detail}".TrimEnd());
        }
    }

    private static string Describe(OverruledField report) =>
        report switch
        {
            { Cause: OverruleCause.Placeholder } => "overruled: a placeholder",
            { Cause: OverruleCause.CutShort } => "overruled: cut short",
            { Cause: OverruleCause.Loop } => "overruled: a loop was ended",
            { Wanted: { } wanted } =>
                $"overruled: the model began {Diagnostics.Printable(wanted.ReplaceLineEndings(" "))}",
            _ => "overruled",
        };

    private static string NameOf(FieldNote field) => field.Pointer.Length == 0 ? "answer" : field.Pointer;

    private static string Percent(double probability) =>
        string.Create(CultureInfo.InvariantCulture, $"{100 * probability:0}%");
}
