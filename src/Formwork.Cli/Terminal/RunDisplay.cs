using System.Diagnostics;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Running;

namespace Formwork.Cli.Terminal;

/// <summary>Shows an extraction on stderr: as a bar on a terminal, and as a line now and then in a log.</summary>
/// <param name="rowsGoToStdout">Whether rows may share the terminal, where a bar would run into them.</param>
internal sealed class RunDisplay(bool rowsGoToStdout) : IRunObserver
{
    /// <summary>The rest are in the output, and would bury the summary.</summary>
    private const int MaxErrorsShown = 10;

    private const int BarWidth = 20;

    private readonly bool hasBar = !Console.IsErrorRedirected && !(rowsGoToStdout && !Console.IsOutputRedirected);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan shownAt;
    private long earlier;
    private long pending;
    private long written;
    private long warned;

    public long Errors { get; private set; }

    public long Successes => earlier + written - Errors;

    public void Listed(long records)
    {
        if (IsDue())
        {
            Show($"Reading the inputs: {records:N0} records");
        }
    }

    public void Started(long records, long pending)
    {
        (earlier, this.pending, shownAt) = (records - pending, pending, TimeSpan.Zero);
        clock.Restart();
        if (earlier > 0)
        {
            Diagnostics.Note($"Resuming: {earlier:N0} of {records:N0} records are done already.");
        }
    }

    public void Written(IReadOnlyList<Row> rows)
    {
        written += rows.Count;
        warned += rows.Count(row => row.Warnings.Count > 0);
        foreach (Row row in rows.Where(row => row.Error is not null && ++Errors <= MaxErrorsShown))
        {
            Diagnostics.Warning(row.PlacedError!);
        }

        if (written < pending && IsDue())
        {
            double rate = written / clock.Elapsed.TotalSeconds;
            string bar = hasBar
                ? $"[{new string('#', (int)(BarWidth * written / pending)).PadRight(BarWidth, '-')}] "
                : "";
            Show(
                $"{bar}{earlier + written:N0} of "
                    + $"{earlier + pending:N0}{(Errors > 0 ? $", {Errors:N0} failed" : "")}{(written > 0 ? $", {Rate(rate)}, {Duration((pending - written) / rate)} left" : "")}"
            );
        }
    }

    public void Summarise(string? output)
    {
        string speed =
            written == 0
                ? ""
                : $", in {Duration(clock.Elapsed.TotalSeconds)} at {Rate(written / clock.Elapsed.TotalSeconds)}";
        Diagnostics.Note(
            $"{Successes:N0} succeeded{(warned > 0 ? $" ({warned:N0} with warnings)" : "")}, {Errors:N0} failed{speed}."
                + (output is null ? "" : $" The rows are in {output}.")
                + (output is null || Errors == 0 ? "" : " Run it again to retry those that failed.")
        );
    }

    private static string Rate(double perSecond) =>
        perSecond switch
        {
            >= 100 => $"{perSecond:N0} a second",
            >= 0.5 => $"{perSecond:0.00} a second",
            _ => $"{perSecond * 60:0.0} a minute",
        };

    private static string Duration(double seconds) =>
        seconds < 100 ? $"{Math.Ceiling(seconds)} s"
        : seconds < 6000 ? $"{seconds / 60:0} min"
        : $"{seconds / 3600:0.0} h";

    private bool IsDue() => clock.Elapsed - shownAt >= TimeSpan.FromSeconds(hasBar ? 0.2 : 10);

    private void Show(string line)
    {
        shownAt = clock.Elapsed;
        if (hasBar)
        {
            Diagnostics.Status(line);
        }
        else
        {
            Diagnostics.Note(line);
        }
    }
}
