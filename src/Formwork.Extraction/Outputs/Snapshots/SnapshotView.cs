using System.Security.Cryptography;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs.Tables;

namespace Formwork.Extraction.Outputs.Snapshots;

/// <summary>
/// Files that are written whole from the ledger when a run ends, and take their names only then. The ledger notes each
/// file's hash before that, so whatever a kill leaves is known, and any other content is somebody else's.
/// </summary>
internal sealed class SnapshotView : IView
{
    public const string PartialSuffix = ".formwork-partial";

    private readonly string _path;
    private readonly ISnapshotFormat _format;
    private readonly Ledger _ledger;
    private readonly TableSet _tables;

    /// <summary>What each file's name has before the extension, with its tables. The output's own comes last.</summary>
    private readonly (string Part, Table[] Tables)[] _files;

    public SnapshotView(string path, ISnapshotFormat format, Ledger ledger, JobStamp stamp)
    {
        (_path, _format, _ledger, _tables) = (path, format, ledger, new TableSet(stamp, format.Rules));
        Table[] all = [.. _tables.Records.WithDescendants];
        HashSet<string> taken = [];
        string Part(Table table) =>
            "."
            + Column.Claim(
                string.Concat(
                    table.Name.Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_')
                ),
                taken,
                maxBytes: 100
            );
        _files = format.HasFileForEachTable
            ? [.. all.Skip(1).Select(table => (Part(table), new[] { table })), ("", all[..1])]
            : [("", all)];
    }

    /// <summary>
    /// Deletes the files that a ledger's output has beside its own, unless somebody has changed them.
    /// </summary>
    public static void DeleteParts(string path, Ledger ledger)
    {
        bool hasFiles = ledger.Database.Number("SELECT count(*) FROM sqlite_schema WHERE name = 'formwork_files'") == 1;
        foreach (
            (string part, string hash) in !hasFiles
                ? []
                : ledger.Database.Query("SELECT part, hash FROM formwork_files WHERE part != ''", reader =>
                    (reader.GetString(0), reader.GetString(1))
                )
        )
        {
            if (HashOf(PathOf(path, part)) == hash)
            {
                File.Delete(PathOf(path, part));
            }
        }
    }

    public void Begin() => _ledger.Database.Run("CREATE TABLE formwork_files (part TEXT NOT NULL, hash TEXT NOT NULL)");

    public void Rewind(long rowId) => Array.ForEach(_files, file => Check(file.Part));

    // To delete the output is the way to start again, so it must be there before the first row is.
    public void CatchUp()
    {
        if (!File.Exists(_path))
        {
            Show();
        }
    }

    public void Show()
    {
        Rewind(0);
        foreach ((string part, Table[] tables) in _files)
        {
            string partial = _path + PartialSuffix;
            try
            {
                using (var file = new FileStream(partial, FileMode.Create, FileAccess.ReadWrite))
                {
                    _format
                        .WriteAsync(file, tables, table => _tables.Number(_ledger.Read(), table))
                        .GetAwaiter()
                        .GetResult();
                    file.Flush(flushToDisk: true);
                }

                string? hash = HashOf(partial);
                _ledger.Database.Run("INSERT INTO formwork_files VALUES ($1, $2)", part, hash);
                File.Move(partial, PathOf(_path, part), overwrite: true);
                _ledger.Database.Run("DELETE FROM formwork_files WHERE part = $1 AND hash != $2", part, hash);
            }
            finally
            {
                File.Delete(partial);
            }
        }
    }

    public void Dispose() { }

    private static string PathOf(string path, string part) =>
        path[..^Path.GetExtension(path).Length] + part + Path.GetExtension(path);

    /// <summary>Null for a file that is missing or empty.</summary>
    private static string? HashOf(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return null;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }

    private void Check(string part)
    {
        string path = PathOf(_path, part);
        if (
            HashOf(path) is { } hash
            && _ledger.Database.Number("SELECT count(*) FROM formwork_files WHERE part = $1 AND hash = $2", part, hash)
                == 0
        )
        {
            throw FileView.Changed(path);
        }
    }
}
