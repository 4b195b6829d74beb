using Formwork.Server.Files;
using Formwork.Server.Hosting;
using Formwork.Server.Runs;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Storage;

/// <summary>Frees the space of what has expired. Requests stop seeing it at once, swept or not.</summary>
internal sealed class Sweeper(
    DataFolder data,
    FileStore files,
    RunStore runs,
    Caches.CacheStore caches,
    Batches.BatchStore batches,
    ServerOptions options,
    ILoggerFactory loggers
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1), options.Clock);
        do
        {
            try
            {
                files.RemoveExpired();
                runs.RemoveExpired();
                caches.RemoveExpired();
                batches.RemoveExpired();
                data.RemoveStaleLocks();
            }
            catch (Exception fault)
            {
                // A full disk must not stop the answers, and the next round tries again.
                _ = loggers.CreateLogger(FaultLog.Category).Explain(fault, options);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
