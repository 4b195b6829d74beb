using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs.Postgres;
using Formwork.Extraction.Outputs.Snapshots;
using Formwork.Extraction.Outputs.Tables;
using Formwork.ModelStore;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// An output that one run holds: its ledger and its view, kept in step. One thread may use it at a time.
/// </summary>
internal sealed class Store : IDisposable
{
    /// <summary>The edited rows that are named one by one.</summary>
    private const int MaxNamedEdits = 5;

    private readonly OutputFile? _output;

    /// <summary>A lock file, or a <see cref="PostgresLedger"/>.</summary>
    private readonly IDisposable? _held;
    private IView? _view;

    private Store(OutputFile? output, IDisposable? held, Ledger ledger, IView? view) =>
        (_output, _held, Ledger, _view) = (output, held, ledger, view);

    public Ledger Ledger { get; private set; }

    /// <summary>Told of rows that are kept because somebody has edited them.</summary>
    public Action<string> Warn { get; set; } = _ => { };

    /// <summary>An output that hands JSON Lines on, and keeps nothing once it is disposed.</summary>
    public static Store ToStream(Action<string> write) => new(null, null, Ledger.Open(null), new StreamView(write));

    /// <summary>Takes an output for this run alone. Nothing is written to it yet.</summary>
    /// <exception cref="ExtractionException">Another run has it, or Formwork did not write it.</exception>
    public static Store Open(OutputFile output)
    {
        if (output.Url is { } url)
        {
            return new Store(output, new PostgresLedger(url), Ledger.Open(null), null);
        }

        FileStream held = Lock(output);
        try
        {
            static bool HasContent(string path) => new FileInfo(path) is { Exists: true, Length: > 0 };
            bool hasLedger = Ledger.IsIn(output.LedgerPath);
            if (!hasLedger && new[] { output.Path, output.LedgerPath }.FirstOrDefault(HasContent) is { } foreign)
            {
                throw new ExtractionException(
                    $"{foreign} exists, and Formwork did not write "
                        + $"it{(foreign == output.LedgerPath ? "" : $" or has lost {output.LedgerPath}")}. "
                        + $"It is left as it is. Give another {Setting.Out}, or delete it."
                );
            }

            // To delete the output is the way to start again.
            if (hasLedger && !File.Exists(output.Path))
            {
                output.DeleteLedger();
                hasLedger = false;
            }

            return new Store(output, held, Ledger.Open(hasLedger ? output.LedgerPath : null), null);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>Words a fault of the disk or of a database for the user.</summary>
    public static ExtractionException Explain(Exception fault, OutputFile? output)
    {
        const int Full = 13;
        const int Busy = 5;
        string name = output?.Path ?? "a temporary file";
        string resume = output is null ? "" : " The rows so far are safe: run the same command again to go on.";
        return new(
            fault switch
            {
                _ when fault is SqliteException { SqliteErrorCode: Full } || FileErrors.IsDiskFull(fault) =>
                    $"The disk is full, at {name} or in the folder for temporary files. Free some space.{resume}",
                _ when fault is SqliteException { SqliteErrorCode: Busy } || FileErrors.IsLocked(fault) =>
                    $"Another program holds {name}. Close it there.{resume}",
                PostgresException refusal => $"PostgreSQL at {name} refuses: {refusal.MessageText.TrimEnd('.')}.",
                NpgsqlException or System.Net.Sockets.SocketException =>
                    $"The connection to {name} failed: {fault.GetBaseException().Message.TrimEnd('.')}. "
                        + "Check the URL, PGPASSWORD and the server. Any rows so far are safe: run the same command "
                        + "again to go on.",
                _ => $"Cannot write {name}: {fault.Message.TrimEnd('.')}.",
            }
        );
    }

    public static bool IsStorageFault(Exception fault) =>
        fault
            is IOException
                or UnauthorizedAccessException
                or SqliteException
                or NpgsqlException
                or System.Net.Sockets.SocketException;

    /// <summary>Starts the job, or checks that it is the one that the output has.</summary>
    /// <exception cref="ExtractionException">The output has rows of another job.</exception>
    public void Begin(JobStamp stamp)
    {
        stamp = stamp.WithPlainCsv(_output?.IsPlain == true);
        if (_held is PostgresLedger shared)
        {
            BeginShared(shared, stamp);
            return;
        }

        JobStamp? stored = Ledger.Stamp;
        if (
            stored?.DifferenceFrom(stamp) is { } difference
            && (Ledger.Read("WHERE data IS NOT NULL LIMIT 1").Any() || HasEdits(stored))
        )
        {
            throw new ExtractionException(
                $"{_output!.Path} has rows that were made with {difference}. "
                    + $"They are never mixed with others. Give another {Setting.Out}, or delete it to start again."
            );
        }

        if (_output is not null && (stored is null || stored.DifferenceFrom(stamp) is not null))
        {
            // A job that has only failed is no loss, and its user is likely putting it right.
            using (IView? old = stored is null ? null : ViewOf(_output, stored))
            {
                old?.Rewind(0);
            }

            Ledger.Database.Dispose();
            if (_output.Kind != OutputKind.Sqlite && File.Exists(_output.Path) && stored is not null)
            {
                File.Delete(_output.Path);
            }

            _output.DeleteLedger();
            (Ledger, stored) = (Ledger.Open(_output.LedgerPath), null);
        }

        _view ??= ViewOf(_output!, stored ?? stamp);
        if (stored is null)
        {
            Ledger.Database.InTransaction(() =>
            {
                Ledger.Begin(stamp);
                _view.Begin();
            });
        }

        // With a write-ahead log, the user can query the rows while they come.
        Ledger.Database.Run(
            _output is null ? "PRAGMA synchronous = OFF" : "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"
        );
    }

    /// <summary>
    /// Takes out the rows that a SQL condition selects, and makes the view whole. It comes before any row is added.
    /// A row that somebody has edited stays.
    /// </summary>
    public long Remove(string condition)
    {
        if (_view!.MayBeEdited && KeepEdited(condition))
        {
            condition = $"({condition}) AND row_id NOT IN edited";
        }
        long first = Ledger.Database.Number($"SELECT min(row_id) FROM formwork_rows WHERE {condition}");
        _view.Rewind(first == 0 ? long.MaxValue : first);
        _view.Removing(Ledger.Read($"WHERE {condition}"));
        Ledger.IsFinished = false;
        long removed = Ledger.Database.Run($"DELETE FROM formwork_rows WHERE {condition}");
        _view.CatchUp();
        return removed;
    }

    /// <summary>Adds all of the rows or none. They are enumerated twice.</summary>
    public void Add(IEnumerable<Row> rows)
    {
        Ledger.Database.InTransaction(() =>
        {
            foreach (Row row in rows)
            {
                _view!.Adding(Ledger.Add(row), row);
            }
        });
        _view!.Added(rows);
    }

    /// <summary>Lets the output show the rows so far, when a run ends before its last.</summary>
    public void Show() => _view!.Show();

    /// <summary>Notes that every record has its row.</summary>
    public void Finish()
    {
        Ledger.IsFinished = true;
        _view!.Show();
        _view.Finish();
    }

    public void Dispose()
    {
        _view?.Dispose();
        Ledger.Database.Dispose();
        _held?.Dispose();
    }

    private static FileStream Lock(OutputFile output)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output.Path))!);
            return Directory.Exists(output.Path)
                ? throw new ExtractionException($"{output.Path} is a folder. Give a file for {Setting.Out}.")
                : new FileStream(
                    output.LockPath,
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 0,
                    FileOptions.DeleteOnClose
                );
        }
        catch (IOException fault) when (FileErrors.IsLocked(fault))
        {
            throw new ExtractionException(
                $"Another run is writing {output.Path}. Wait for it, or give another {Setting.Out}."
            );
        }
    }

    private void BeginShared(PostgresLedger shared, JobStamp stamp)
    {
        _view = shared.Begin(stamp);
        Ledger.Database.Run("PRAGMA synchronous = OFF");
        Ledger.Database.InTransaction(() =>
        {
            Ledger.Begin(stamp);
            foreach (Row row in shared.Read(stamp.Shard.Number))
            {
                Ledger.Add(row);
            }
        });
    }

    private bool HasEdits(JobStamp stored)
    {
        using IView? view = _output!.Kind == OutputKind.Sqlite ? ViewOf(_output, stored) : null;
        return view is not null && Ledger.Read().Any(view.IsEdited);
    }

    /// <summary>
    /// Lists those of some rows that were edited in the table <c>edited</c>, and says whether there are any.
    /// </summary>
    private bool KeepEdited(string condition)
    {
        Ledger.Database.Run("CREATE TEMP TABLE edited (row_id INTEGER PRIMARY KEY)");
        int count = 0;
        foreach (Row row in Ledger.Read($"WHERE {condition}").Where(_view!.IsEdited))
        {
            Ledger.Database.Run("INSERT INTO edited VALUES ($1)", row.Number);
            if (++count <= MaxNamedEdits)
            {
                Warn(
                    $"The row of {row.Source}, id {row.Id}, was edited in {_output!.Path}, so it is kept, although its "
                        + $"record {(row.Error is null ? "has changed or is gone" : "had failed")}. "
                        + "To have it done again, delete it from 'records'."
                );
            }
        }

        if (count > MaxNamedEdits)
        {
            Warn($"{count - MaxNamedEdits} more edited rows are kept.");
        }

        return count > 0;
    }

    private IView ViewOf(OutputFile output, JobStamp stamp) =>
        output.Kind switch
        {
            OutputKind.Sqlite => new SqliteView(output.Path, Ledger.Database, stamp),
            OutputKind.Parquet => new SnapshotView(output.Path, new ParquetFormat(), Ledger, stamp),
            OutputKind.Xlsx => new SnapshotView(output.Path, new XlsxFormat(), Ledger, stamp),
            OutputKind.Csv => new FileView(output.Path, new CsvLines(stamp), Ledger),
            _ => new FileView(output.Path, new JsonLines(), Ledger),
        };
}
