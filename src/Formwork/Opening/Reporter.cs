using Formwork.ModelStore;
using Microsoft.Extensions.Logging;

namespace Formwork.Library.Opening;

/// <summary>
/// Passes on warnings and news of a download: to the app's logger, or with none to stderr, so that nothing goes
/// unreported.
/// </summary>
internal sealed partial class Reporter(ILogger? logger) : IDownloadObserver
{
    private long _tenthsDone;

    public void Warn(string message) => Write(LogLevel.Warning, message);

    public void Note(string message) => Write(LogLevel.Information, message);

    public void Progress(long bytes, long totalBytes)
    {
        long tenths = totalBytes > 0 ? 10 * bytes / totalBytes : 0;
        if (Interlocked.Exchange(ref _tenthsDone, tenths) < tenths)
        {
            Note($"Downloaded {ByteSize.Format(bytes)} of {ByteSize.Format(totalBytes)}.");
        }
    }

    [LoggerMessage(EventId = 5, Message = "{Report}")]
    private static partial void Log(ILogger logger, LogLevel level, string report);

    private void Write(LogLevel level, string message)
    {
        if (logger is null)
        {
            Console.Error.WriteLine($"Formwork: {message}");
        }
        else
        {
            Log(logger, level, message);
        }
    }
}
