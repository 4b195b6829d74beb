using System.Diagnostics;
using System.Text;
using Formwork.Documents;
using Formwork.Text;

namespace Formwork.Grounding;

/// <summary>
/// Brings an index up to date with files. A file's passages change in one transaction, so a kill at any moment leaves a
/// sound index.
/// </summary>
internal sealed class IndexWriter
{
    /// <summary>In bytes: some fifty novels. A file is read whole.</summary>
    private const int MaxFileSize = 32_000_000;

    /// <summary>About as much work as a kill can lose.</summary>
    private static readonly TimeSpan CommitInterval = TimeSpan.FromSeconds(1);

    private readonly IndexReport _report = new();
    private readonly IndexFile _index;
    private readonly Encoding? _legacyEncoding;
    private readonly CancellationToken _cancellationToken;
    private long _lastCommit = Stopwatch.GetTimestamp();

    private IndexWriter(IndexFile index, Encoding? legacyEncoding, CancellationToken cancellationToken) =>
        (_index, _legacyEncoding, _cancellationToken) = (index, legacyEncoding, cancellationToken);

    /// <summary>
    /// Adds new files at or under some paths, reads changed ones again, and removes those that are gone. Other files
    /// stay as they are.
    /// </summary>
    /// <param name="indexPath">The index, which is made if there is none.</param>
    /// <param name="paths">Files and folders.</param>
    /// <param name="legacyEncoding">What the user says that files are in, where they are not Unicode.</param>
    /// <param name="progress">Is told of each commit.</param>
    /// <param name="cancellationToken">Stops the run, and keeps what was committed.</param>
    /// <exception cref="SearchException">
    /// The index cannot be used, or a path is neither on the disk nor in the index.
    /// </exception>
    public static IndexReport Update(
        string indexPath,
        IReadOnlyList<string> paths,
        Encoding? legacyEncoding = null,
        Action<IndexReport>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        bool WasIndexed(string path) =>
            path.Length > 0
            && File.Exists(indexPath)
            && IndexFile.Use(indexPath, creates: true, index => StoredUnder(index, Full(path)).Count > 0);
        if (paths.FirstOrDefault(path => !Path.Exists(path) && !WasIndexed(path)) is { } missing)
        {
            throw new SearchException($"There is no file or folder '{missing}'. Check the path.");
        }

        return IndexFile.Use(indexPath, creates: true, index =>
            new IndexWriter(index, legacyEncoding, cancellationToken).Run(
                Full(indexPath),
                [.. paths.Select(Full)],
                progress
            )
        );
    }

    private static string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    private static List<string> StoredUnder(IndexFile index, string root)
    {
        string folder = root.TrimEnd(Path.DirectorySeparatorChar);
        return index.Query(
            "SELECT path FROM files WHERE path = $1 OR (path > $2 AND path < $3)",
            row => row.GetString(0),
            root,
            folder + Path.DirectorySeparatorChar,
            folder + (char)(Path.DirectorySeparatorChar + 1)
        );
    }

    private IndexReport Run(string indexPath, string[] roots, Action<IndexReport>? progress)
    {
        // Spilling would lock searches out until the commit.
        _index.Run("PRAGMA cache_spill = false");
        _index.Run("BEGIN IMMEDIATE");
        HashSet<string> indexed = [.. roots.SelectMany(root => StoredUnder(_index, root))];
        foreach (string gone in indexed.Where(path => !File.Exists(path)))
        {
            Remove(gone);
            _report.Removed++;
        }

        // A file that was once named is kept fresh, though a walk would pass it by.
        foreach (
            string path in roots
                .Where(Path.Exists)
                .SelectMany(new FileWalker(indexPath, indexed, _report).Walk)
                .Union(indexed.Where(File.Exists))
        )
        {
            _cancellationToken.ThrowIfCancellationRequested();
            Refresh(path);
            if (Stopwatch.GetElapsedTime(_lastCommit) > CommitInterval)
            {
                _index.Run("COMMIT");
                progress?.Invoke(_report);
                _index.Run("BEGIN IMMEDIATE");
                _lastCommit = Stopwatch.GetTimestamp();
            }
        }

        _report.Files = _index.Run("SELECT count(*) FROM files");
        _report.Passages = _index.Run("SELECT count(*) FROM passages");
        _index.Run("COMMIT");
        return _report;
    }

    private void Refresh(string path)
    {
        string name = FileWalker.NameOf(path);
        try
        {
            // The stamp is taken before the file is read, so a change in between is seen by the next run.
            var file = new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
            object[] stamp =
            [
                path,
                file.Length,
                (file.LastWriteTimeUtc - DateTime.UnixEpoch).Ticks,
                _legacyEncoding?.WebName ?? "",
            ];
            if (
                _index.Run(
                    "SELECT 1 FROM files WHERE path = $1 AND size = $2 AND modified = $3 AND $4 IN ('', encoding)",
                    stamp
                ) == 1
            )
            {
                _report.Unchanged++;
                return;
            }

            List<Passage> passages = Read(file, name);
            _ = Remove(path) ? _report.Updated++ : _report.Added++;
            Add(
                _index.Run(
                    "INSERT INTO files (path, size, modified, encoding) VALUES ($1, $2, $3, $4) RETURNING id",
                    stamp
                ),
                passages
            );
        }
        catch (Exception fault) when (fault is TextException or IOException or UnauthorizedAccessException)
        {
            // What the file used to say must not be cited as what it says.
            Remove(path);
            _report.Failed.Add(fault is TextException ? fault.Message : $"Cannot read {name}: {fault.Message}");
        }
    }

    private List<Passage> Read(FileInfo file, string name)
    {
        if (file.Length > MaxFileSize)
        {
            throw new TextException(
                $"{name} is over the limit of {MaxFileSize / 1_000_000} MB for one file. Split it."
            );
        }

        // A pipe or a device has no length either, and opening one can block for ever.
        byte[] bytes = file.Length == 0 ? [] : File.ReadAllBytes(file.FullName);
        Document document = DocumentReader.Read(
            bytes,
            name,
            new ReadOptions { LegacyEncoding = _legacyEncoding, MainTextOnly = true },
            _cancellationToken
        );
        _report.Warnings.AddRange(
            document.Warnings.Select(warning =>
                warning.Contains(name, StringComparison.Ordinal) ? warning : $"{name}: {warning}"
            )
        );
        if (string.IsNullOrWhiteSpace(document.Text))
        {
            _report.Warnings.Add($"{name} has no text, so no search will find it.");
            return [];
        }

        return PassageSplitter.Split(name, document.Title ?? Path.GetFileNameWithoutExtension(name), document.Text);
    }

    private void Add(long file, List<Passage> passages)
    {
        foreach (Passage passage in passages)
        {
            _cancellationToken.ThrowIfCancellationRequested();
            _index.Run(
                "INSERT INTO passages (file, title, text) VALUES ($1, $2, $3)",
                file,
                passage.Title,
                passage.Text
            );

            // The title counts twice: it says what a passage is about, where the text may only mention it.
            _index.Run(
                "INSERT INTO passage_words (rowid, words) VALUES (last_insert_rowid(), $1)",
                string.Join(
                    ' ',
                    Words.Split($"{passage.Title}\n{passage.Title}\n{passage.Text}").Select(word => word.Text)
                )
            );
        }
    }

    private bool Remove(string path)
    {
        long file = _index.Run("SELECT id FROM files WHERE path = $1", path);
        if (file != 0)
        {
            _index.Run("DELETE FROM passage_words WHERE rowid IN (SELECT id FROM passages WHERE file = $1)", file);
            _index.Run("DELETE FROM passages WHERE file = $1", file);
            _index.Run("DELETE FROM files WHERE id = $1", file);
        }

        return file != 0;
    }
}
