using Microsoft.Data.Sqlite;

namespace Formwork.Grounding;

/// <summary>An open index, and its stored format. One thread may use it at a time.</summary>
internal sealed class IndexFile : IDisposable
{
    /// <summary>An index is of format 1 until it is given vectors, so that older releases can still search it.</summary>
    private const int Version = 1;

    private const int VersionWithVectors = 2;

    // A vector is 32-bit floats, least significant byte first. The revision changes whenever the vectors do.
    private const string VectorSchema = """
        CREATE TABLE passage_vectors (passage INTEGER PRIMARY KEY, vector BLOB NOT NULL);
        CREATE TABLE embedding_model (name TEXT NOT NULL, revision INTEGER NOT NULL);
        INSERT INTO embedding_model VALUES ('', 0);
        CREATE TRIGGER passage_removed AFTER DELETE ON passages BEGIN
            DELETE FROM passage_vectors WHERE passage = old.id;
            UPDATE embedding_model SET revision = abs(random());
        END;
        """;

    /// <summary>"FWIX" in ASCII.</summary>
    private const int ApplicationId = 0x46574958;

    private const int SmallestDatabase = 512;

    // passage_words has what Words.Split makes of each passage, under the passage's id. SQLite then takes off accents
    // and English endings. Marks count as letters, or the vowels of Indic scripts would cut their words apart.
    private static readonly string Schema = $"""
        CREATE TABLE files (id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, size INTEGER NOT NULL, modified INTEGER NOT NULL, encoding TEXT NOT NULL);
        CREATE TABLE passages (id INTEGER PRIMARY KEY, file INTEGER NOT NULL REFERENCES files, title TEXT NOT NULL, text TEXT NOT NULL);
        CREATE INDEX passages_by_file ON passages (file);
        CREATE VIRTUAL TABLE passage_words USING fts5 (words, tokenize = "porter unicode61 remove_diacritics 2 categories 'L* N* M*'");
        PRAGMA application_id = {ApplicationId};
        PRAGMA user_version = {Version};
        """;

    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];

    // Even a search opens it for writing where it may, so as to roll back what a killed run left half done.
    private IndexFile(string path, bool creates) =>
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = Path.GetFullPath(path),
                Mode = creates ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite,
                Pooling = false,
            }.ToString()
        );

    public bool HasVectors => Run("PRAGMA user_version") == VersionWithVectors;

    /// <summary>Opens an index for some work. A transaction that the work leaves open is rolled back.</summary>
    /// <exception cref="SearchException">
    /// The file is no index of this version, or cannot be read or written.
    /// </exception>
    public static T Use<T>(string path, bool creates, Func<IndexFile, T> work)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
        {
            throw new SearchException(
                $"'{path}' is not a file. An index is one file, which 'formwork index PATH... --index FILE' makes."
            );
        }

        if (!creates && !File.Exists(path))
        {
            throw Missing(path);
        }

        // SQLite would take a file of one byte for an empty database, and write over it.
        if (new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 and < SmallestDatabase })
        {
            throw Foreign(path);
        }

        try
        {
            using var index = new IndexFile(path, creates);
            index.Open(path, creates);
            return work(index);
        }
        catch (SqliteException fault)
        {
            throw Explain(fault, path);
        }
    }

    /// <summary>
    /// Runs a statement whose parameters are <c>$1</c>, <c>$2</c> and so on, and returns the number in its first row,
    /// if any.
    /// </summary>
    public long Run(string sql, params ReadOnlySpan<object> values) =>
        Command(sql, values).ExecuteScalar() as long? ?? 0;

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object> values)
    {
        using SqliteDataReader reader = Command(sql, values).ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public void AddVectorTables() =>
        _ = HasVectors ? 0 : Run($"{VectorSchema} PRAGMA user_version = {VersionWithVectors};");

    public void Dispose()
    {
        foreach (SqliteCommand command in _commands.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private static SearchException Missing(string path) =>
        new($"There is no index at '{path}'. Make one with 'formwork index PATH... --index {path}'.");

    private static SearchException Foreign(string path) =>
        new($"'{path}' is not a Formwork index, and was left as it is. Name another file with {Setting.Index}.");

    private static SearchException Explain(SqliteException fault, string path) =>
        fault.SqliteErrorCode switch
        {
            SQLitePCL.raw.SQLITE_NOTADB => Foreign(path),
            SQLitePCL.raw.SQLITE_CORRUPT => new(
                $"The index '{path}' is damaged. Delete it, and run 'formwork index' again.",
                fault
            ),
            SQLitePCL.raw.SQLITE_BUSY => new(
                $"Another program is keeping the index '{path}' locked. Try again when it has finished.",
                fault
            ),
            SQLitePCL.raw.SQLITE_FULL => new(
                $"The disk with the index '{path}' is full. Make room and run the command again: "
                    + "it goes on where it stopped.",
                fault
            ),
            SQLitePCL.raw.SQLITE_CANTOPEN or SQLitePCL.raw.SQLITE_READONLY => new(
                $"Cannot open the index '{path}'. Check that its folder exists, and that you may write there.",
                fault
            ),
            _ => new($"Cannot use the index '{path}': {fault.Message}", fault),
        };

    private void Open(string path, bool creates)
    {
        _connection.Open();
        Run(creates ? "BEGIN IMMEDIATE" : "BEGIN");
        long application = Run("PRAGMA application_id");
        if (application == 0 && Run("SELECT count(*) FROM sqlite_schema") == 0)
        {
            Run(creates ? Schema : throw Missing(path));
        }
        else if (application != ApplicationId)
        {
            throw Foreign(path);
        }
        else if (Run("PRAGMA user_version") is not (Version or VersionWithVectors) and long version)
        {
            throw new SearchException(
                $"The index '{path}' has format {version}, and this Formwork knows up to format {VersionWithVectors}. "
                    + $"Upgrade Formwork, or name another file with {Setting.Index}."
            );
        }

        Run("COMMIT");
    }

    private SqliteCommand Command(string sql, ReadOnlySpan<object> values)
    {
        if (!_commands.TryGetValue(sql, out SqliteCommand? command))
        {
            _commands[sql] = command = new SqliteCommand(sql, _connection);
        }

        command.Parameters.Clear();
        foreach (object value in values)
        {
            command.Parameters.AddWithValue($"${command.Parameters.Count + 1}", value);
        }

        return command;
    }
}
