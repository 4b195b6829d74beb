using Formwork.Extraction.Outputs.Postgres;
using Formwork.Extraction.Outputs.Snapshots;

namespace Formwork.Extraction.Outputs;

internal enum OutputKind
{
    JsonLines,
    Csv,
    Sqlite,
    Parquet,
    Xlsx,
    Postgres,
}

/// <summary>An output's path, and the files that go with it. A database's path is its URL without a password.</summary>
internal sealed record OutputFile(string Path, OutputKind Kind)
{
    public const string Extensions = ".jsonl, .csv, .xlsx, .parquet, .db or .sqlite";

    private const string LedgerSuffix = ".formwork";
    private const string LockSuffix = ".formwork-lock";

    private static readonly string[] JournalSuffixes = ["-wal", "-shm", "-journal"];

    public PostgresUrl? Url { get; private init; }

    /// <summary>Whether a CSV file is for programs, and has nothing that is there only for Excel.</summary>
    public bool IsPlain { get; init; }

    /// <summary>The folder that its records' origins are relative to, or null if it is in none.</summary>
    public string? Home => Url is null ? System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(Path)) : null;

    public string LedgerPath => Kind == OutputKind.Sqlite ? Path : Path + LedgerSuffix;

    public string LockPath => Path + LockSuffix;

    /// <summary>Null if the extension names no kind.</summary>
    /// <exception cref="ExtractionException">It is a URL that is not understood.</exception>
    public static OutputFile? Of(string path) =>
        System.IO.Path.GetExtension(path).ToUpperInvariant() switch
        {
            _ when PostgresUrl.Is(path) && new PostgresUrl(path) is var url => new(url.ToString(), OutputKind.Postgres)
            {
                Url = url,
            },
            _ when path.Contains("://", StringComparison.Ordinal) && path.Contains('@', StringComparison.Ordinal) =>
                null,
            ".PARQUET" => new(path, OutputKind.Parquet),
            ".XLSX" => new(path, OutputKind.Xlsx),
            ".JSONL" or ".NDJSON" => new(path, OutputKind.JsonLines),
            ".CSV" => new(path, OutputKind.Csv),
            ".DB" or ".SQLITE" or ".SQLITE3" => new(path, OutputKind.Sqlite),
            _ => null,
        };

    /// <summary>Whether a file belongs to any job's output, and so is no input when it is met in a folder.</summary>
    public static bool IsPartOfAny(string path)
    {
        path = JournalSuffixes.FirstOrDefault(suffix => path.EndsWith(suffix, StringComparison.Ordinal)) is { } journal
            ? path[..^journal.Length]
            : path;
        return path.EndsWith(LedgerSuffix, StringComparison.Ordinal)
            || path.EndsWith(LockSuffix, StringComparison.Ordinal)
            || path.EndsWith(SnapshotView.PartialSuffix, StringComparison.Ordinal)
            || (
                Of(path) is { Kind: OutputKind.Parquet }
                && File.Exists(
                    System.IO.Path.ChangeExtension(
                        System.IO.Path.ChangeExtension(path, null),
                        System.IO.Path.GetExtension(path)
                    ) + LedgerSuffix
                )
            )
            || (
                Of(path) is { } output
                && (
                    File.Exists(output.LockPath)
                    || (output.Kind == OutputKind.Sqlite ? Ledger.IsIn(path) : File.Exists(output.LedgerPath))
                )
            );
    }

    public void DeleteLedger()
    {
        if (Kind == OutputKind.Parquet && Ledger.IsIn(LedgerPath))
        {
            Ledger ledger = Ledger.Open(LedgerPath);
            using (ledger.Database)
            {
                SnapshotView.DeleteParts(Path, ledger);
            }
        }
        foreach (string suffix in JournalSuffixes.Append(""))
        {
            File.Delete(LedgerPath + suffix);
        }
    }
}
