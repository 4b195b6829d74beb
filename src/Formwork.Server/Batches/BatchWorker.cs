using System.Threading.Channels;
using Formwork.Server.Files;
using Formwork.Server.Generation;
using Formwork.Server.Hosting;
using Formwork.Server.Wire;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Formwork.Server.Batches;

/// <summary>Works through the stored batches, each key's oldest first, a few lines at a time.</summary>
internal sealed class BatchWorker(
    BatchStore store,
    FileStore files,
    LineAnswerer answerer,
    Dispatcher dispatcher,
    ServerOptions options,
    ILoggerFactory loggers
) : BackgroundService
{
    /// <summary>The lines of one batch in hand at once: as many as a model writes by default.</summary>
    private const int Width = 8;

    /// <summary>How soon it learns of what another server on the data folder did, or tries again after a fault.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly Channel<bool> _wakes = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly Dictionary<string, (Task Work, CancellationTokenSource Stop)> _inHand = [];
    private readonly ILogger _log = loggers.CreateLogger(FaultLog.Category);

    public void Wake() => _wakes.Writer.TryWrite(true);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new Timer(_ => Wake(), null, TimeSpan.Zero, Interval);
        try
        {
            await foreach (bool _ in _wakes.Reader.ReadAllAsync(stoppingToken))
            {
                await GuardAsync(() => AssignAsync(stoppingToken));
            }
        }
        finally
        {
            await Task.WhenAll(_inHand.Values.Select(each => each.Work));
        }
    }

    private async Task AssignAsync(CancellationToken stoppingToken)
    {
        List<Batch> open = store.Claim();
        foreach ((string id, (Task work, CancellationTokenSource stop)) in _inHand.ToArray())
        {
            if (work.IsCompleted || !open.Exists(batch => batch.Id == id && batch.State == BatchState.Running))
            {
                await stop.CancelAsync();
                await work;
                stop.Dispose();
                _inHand.Remove(id);
            }
        }

        // The work that was just seen off may have ended a batch.
        open = store.Claim();
        foreach (Batch batch in open.Where(batch => batch.State == BatchState.Cancelling))
        {
            End(batch, BatchState.Cancelled);
        }

        foreach (Batch batch in open.Where(batch => batch.State == BatchState.Running).DistinctBy(batch => batch.Owner))
        {
            if (!_inHand.ContainsKey(batch.Id))
            {
                var stop = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
                _inHand[batch.Id] = (
                    Task.Run(() => GuardAsync(() => WorkAsync(batch, stop.Token)), CancellationToken.None),
                    stop
                );
            }
        }
    }

    private async Task WorkAsync(Batch batch, CancellationToken cancellationToken)
    {
        async Task AnswerAsync(BatchLine line) =>
            store.Answer(batch, await answerer.AnswerAsync(batch, line, cancellationToken));

        var running = new List<Task>();
        try
        {
            foreach (BatchLine line in store.Lines(batch, areAnswered: false))
            {
                // Beside live requests a batch only keeps moving, since each of its answers slows theirs.
                while (running.Count >= (dispatcher.HasLiveRequests ? 1 : Width))
                {
                    Task done = await Task.WhenAny(running);
                    running.Remove(done);
                    await done;
                }

                running.Add(Task.Run(() => AnswerAsync(line), cancellationToken));
            }
        }
        finally
        {
            await Task.WhenAll(running);
        }

        if (store.Find(batch.Id) is { State: BatchState.Running } answered)
        {
            End(answered, BatchState.Completed);
        }

        Wake();
    }

    /// <summary>The files come first, and replace any that a killed server began, so an ended batch always has them.</summary>
    private void End(Batch batch, string state)
    {
        Batch ended = batch with { State = state };
        foreach ((string? id, bool hasErrors) in new[] { (ended.OutputFile, false), (ended.ErrorFile, true) })
        {
            if (id is not null)
            {
                var file = new StoredFile(batch.Owner, id, Http.NewId(), MediaTypes.JsonLines)
                {
                    DisplayName = $"{batch.Id}_{(hasErrors ? "error" : "output")}.jsonl",
                    Purpose = FilePurposes.BatchOutput,
                    Expires = batch.Expires,
                };
                files.Put(
                    file,
                    store
                        .Lines(batch, areAnswered: true)
                        .Where(line => !batch.IsOpenAI || line.Status != 200 == hasErrors)
                        .Select(line => (byte[])[.. Http.Json(BatchOutput.Describe(batch, line)), (byte)'\n'])
                );
            }
        }

        store.Move(batch, state);
    }

    /// <summary>A full disk must not stop the server. The batch stays open, and is taken up again.</summary>
    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception fault)
        {
            _ = fault is OperationCanceledException ? null : _log.Explain(fault, options);
        }
    }
}
