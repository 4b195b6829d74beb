using Formwork.Extraction.Jobs;
using Formwork.ModelStore;
using Microsoft.Data.Sqlite;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// An output that one run holds: its ledger and its view, kept in step. One thread may use it at a time.
/// </summary>
internal sealed class Store : IDisposable
{
    private readonly OutputFile? _output;
    private readonly FileStream? _lock;
    private IView? _view;

    private Store(OutputFile? output, FileStream? held, Ledger ledger, IView? view) =>
        (_output, _lock, Ledger, _view) = (output, held, ledger, view);

    public Ledger Ledger { get; private set; }

    /// <summary>An output that hands JSON Lines on, and keeps nothing once it is disposed.</summary>
    public static Store ToStream(Action<string> write) => new(null, null, Ledger.Open(null), new StreamView(write));

    /// <summary>Takes an output for this run alone. Nothing is written to it yet.</summary>
    /// <exception cref="ExtractionException">Another run has it, or Formwork did not write it.</exception>
    public static Store Open(OutputFile output)
    {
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

    /// <summary>Words a fault of the disk or of SQLite for the user.</summary>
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
                _ => $"Cannot write {name}: {fault.Message.TrimEnd('.')}.",
            }
        );
    }

    public static bool IsStorageFault(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or SqliteException;

    /// <summary>Starts the job, or checks that it is the one that the output has.</summary>
    /// <exception cref="ExtractionException">The output has rows of another job.</exception>
    public void Begin(JobStamp stamp)
    {
        JobStamp? stored = Ledger.Stamp;
        if (stored?.DifferenceFrom(stamp) is { } difference && Ledger.Read("WHERE data IS NOT NULL LIMIT 1").Any())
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
    /// </summary>
    public long Remove(string condition)
    {
        long first = Ledger.Database.Number($"SELECT min(row_id) FROM formwork_rows WHERE {condition}");
        _view!.Rewind(first == 0 ? long.MaxValue : first);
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

    public void Dispose()
    {
        _view?.Dispose();
        Ledger.Database.Dispose();
        _lock?.Dispose();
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

    private IView ViewOf(OutputFile output, JobStamp stamp) =>
        output.Kind switch
        {
            OutputKind.Sqlite => new TableView(Ledger.Database, stamp.Shape, stamp.Explains),
            OutputKind.Csv => new FileView(output.Path, new CsvLines(stamp.Shape, stamp.Explains), Ledger),
            _ => new FileView(output.Path, new JsonLines(), Ledger),
        };
}
