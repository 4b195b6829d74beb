using System.Diagnostics;
using Formwork.ModelStore;

namespace Formwork.Cli.Terminal;

/// <summary>
/// Shows a download on stderr: as one changing line on a terminal, and as a line for each tenth in a log.
/// </summary>
internal sealed class DownloadDisplay : IDownloadObserver
{
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch clock = new();
    private long firstBytes;
    private long shownBytes;
    private TimeSpan shownAt;

    public void Note(string message)
    {
        Diagnostics.Note(message);

        // A note starts a file or a retry, and the rate should not count the pause before it.
        clock.Reset();
    }

    public void Progress(long bytes, long totalBytes)
    {
        if (!clock.IsRunning)
        {
            clock.Start();
            (firstBytes, shownBytes, shownAt) = (bytes, bytes, TimeSpan.Zero);
            return;
        }

        bool due = Console.IsErrorRedirected
            ? bytes * 10 / totalBytes > shownBytes * 10 / totalBytes
            : clock.Elapsed - shownAt >= RedrawInterval;
        if (!due && bytes < totalBytes)
        {
            return;
        }

        (shownBytes, shownAt) = (bytes, clock.Elapsed);
        double rate = Math.Max(1, (bytes - firstBytes) / Math.Max(shownAt.TotalSeconds, 0.001));
        double secondsLeft = Math.Ceiling((totalBytes - bytes) / rate);
        string left =
            bytes == totalBytes ? "checking"
            : secondsLeft < 100 ? $"{secondsLeft} s left"
            : $"{secondsLeft / 60:0} min left";
        string line =
            $"{bytes * 100 / totalBytes,3}% of {ByteSize.Format(totalBytes)}, {ByteSize.Format((long)rate)}/s, {left}";
        if (Console.IsErrorRedirected || bytes == totalBytes)
        {
            Diagnostics.Note(line);
        }
        else
        {
            Diagnostics.Status(line);
        }
    }
}
