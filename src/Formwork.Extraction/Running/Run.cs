using System.Diagnostics;
using Formwork.Documents.Inputs;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Records;

namespace Formwork.Extraction.Running;

/// <summary>
/// One run of a job that has begun: it lists the records, takes out the rows that are outdated, and writes those that
/// are missing.
/// </summary>
internal sealed class Run(Store store, IRunObserver observer)
{
    /// <summary>
    /// Rows are written in order. This many times the requests in flight may wait behind a slow record, before the
    /// model goes idle.
    /// </summary>
    private const int WindowFactor = 16;

    /// <summary>
    /// After so many in a row the model is likely gone, and to go on would only turn the rest into errors.
    /// </summary>
    private const int MaxModelFaults = 50;

    /// <summary>Each write waits for the disk, so rows that come faster than this share one.</summary>
    private static readonly TimeSpan WriteInterval = TimeSpan.FromMilliseconds(100);

    private readonly List<Row> _finished = [];
    private long _writtenAt;
    private int _modelFaults;

    public Agenda Agenda { get; } = new(store.Ledger.Database);

    public void List(IEnumerable<InputFile> files, RecordSource source, CancellationToken cancellationToken) =>
        store.Ledger.Database.InTransaction(() =>
        {
            foreach (InputFile file in files.Where(file => Agenda.TryAddOrigin(source.OriginOf(file))))
            {
                cancellationToken.ThrowIfCancellationRequested();
                bool isWhole = source.Read(
                    file,
                    record =>
                    {
                        cancellationToken.ThrowIfCancellationRequested();
                        Agenda.Add(record);
                        observer.Listed(Agenda.Count);
                    },
                    cancellationToken
                );
                if (isWhole)
                {
                    Agenda.MarkWhole(source.OriginOf(file));
                }
            }
        });

    /// <exception cref="ExtractionException">The model keeps failing.</exception>
    public async Task WorkAsync(Extractor extractor, int inFlight, CancellationToken cancellationToken)
    {
        store.Remove(Agenda.Outdated);
        observer.Started(Agenda.Count, Agenda.PendingCount);

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var window = new Queue<Task<Row>>();
        try
        {
            foreach (Record record in Agenda.ReadPending())
            {
                window.Enqueue(extractor.ExtractAsync(record, stopping.Token));
                await CollectAsync(window, WindowFactor * inFlight, cancellationToken).ConfigureAwait(false);
            }

            await CollectAsync(window, 0, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            // What is done is worth more than its order.
            _finished.AddRange(window.Where(task => task.IsCompletedSuccessfully).Select(task => task.Result));
            Write();
            store.Show();
            throw;
        }
        finally
        {
            await stopping.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(window.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Write();
        store.Finish();
    }

    /// <summary>
    /// Takes the rows that are ready at the window's head, and waits for more until no more than some are left.
    /// </summary>
    private async Task CollectAsync(Queue<Task<Row>> window, int left, CancellationToken cancellationToken)
    {
        while (window.TryPeek(out Task<Row>? head) && (head.IsCompleted || window.Count > left))
        {
            await ((Task)head.WaitAsync(WriteInterval, cancellationToken)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
            cancellationToken.ThrowIfCancellationRequested();
            if (head.IsCompleted)
            {
                Row row = await window.Dequeue().ConfigureAwait(false);
                _finished.Add(row);
                _modelFaults =
                    row.IsModelsFault ? _modelFaults + 1
                    : row.Error is null ? 0
                    : _modelFaults;
                if (_modelFaults == MaxModelFaults)
                {
                    Write();
                    store.Show();
                    throw new ExtractionException(
                        $"The model failed on {MaxModelFaults} records in a row, so the run stops here. "
                            + $"The last fault was: {row.Error}"
                    );
                }
            }

            if (Stopwatch.GetElapsedTime(_writtenAt) >= WriteInterval)
            {
                Write();
            }
        }
    }

    private void Write()
    {
        Row[] rows = [.. _finished];
        _finished.Clear();
        if (rows.Length > 0)
        {
            store.Add(rows);
        }

        observer.Written(rows);
        _writtenAt = Stopwatch.GetTimestamp();
    }
}
