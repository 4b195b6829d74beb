namespace Formwork.Extraction.Outputs;

internal enum OutputKind
{
    JsonLines,
    Csv,
    Sqlite,
}

/// <summary>An output's path, and the files that go with it.</summary>
internal sealed record OutputFile(string Path, OutputKind Kind)
{
    public const string Extensions = ".jsonl, .csv, .db or .sqlite";

    private const string LedgerSuffix = ".formwork";
    private const string LockSuffix = ".formwork-lock";

    private static readonly string[] JournalSuffixes = ["-wal", "-shm", "-journal"];

    public string LedgerPath => Kind == OutputKind.Sqlite ? Path : Path + LedgerSuffix;

    public string LockPath => Path + LockSuffix;

    /// <summary>Null if the extension names no kind.</summary>
    public static OutputFile? Of(string path) =>
        System.IO.Path.GetExtension(path).ToUpperInvariant() switch
        {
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
        foreach (string suffix in JournalSuffixes.Append(""))
        {
            File.Delete(LedgerPath + suffix);
        }
    }
}
