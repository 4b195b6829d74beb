using System.Buffers.Binary;
using Formwork.Extraction.Jobs;
using Formwork.Formats;
using Microsoft.Data.Sqlite;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// The one true record of a job: its settings, and every row that is done. It is two tables, within a SQLite output or
/// in a file beside any other. Each output is a view of it, and so can always be made whole again.
/// </summary>
internal sealed class Ledger(Database database)
{
    /// <summary>
    /// Covers these tables, and how each kind of output is written from them. Format 1 has no carried columns.
    /// </summary>
    private const int Version = 2;

    /// <summary>"FwEx", in the header's field for the program that owns a database.</summary>
    private const int ApplicationId = 0x46774578;

    private const string Columns = "origin, key, hash, source, id, data, error, warnings, fields, text";

    /// <summary>One of format 1 stays so, since its job carries nothing.</summary>
    private readonly bool _isFirstFormat = database.Number("PRAGMA user_version") == 1;

    public Database Database => database;

    /// <summary>Null until a job has begun.</summary>
    public JobStamp? Stamp =>
        database.Number("PRAGMA user_version") == 0
            ? null
            : new JobStamp(
                database
                    .Query("SELECT name, value FROM formwork_job WHERE name != 'state'", reader =>
                        (reader.GetString(0), reader.GetString(1))
                    )
                    .ToDictionary()
            );

    /// <summary>Whether the last run got through all of its records.</summary>
    public bool IsFinished
    {
        get => database.Number("SELECT value = 'finished' FROM formwork_job WHERE name = 'state'") == 1;
        set => database.Run("REPLACE INTO formwork_job VALUES ('state', $1)", value ? "finished" : "unfinished");
    }

    public long Count => database.Number("SELECT count(*) FROM formwork_rows");

    /// <summary>Whether a file is a ledger. Only its header is read, since to open a database can change it.</summary>
    public static bool IsIn(string path)
    {
        // A pipe has no length, and to open one could take for ever.
        Span<byte> header = stackalloc byte[72];
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length
            && header.StartsWith("SQLite format 3\0"u8)
            && BinaryPrimitives.ReadInt32BigEndian(header[68..]) == ApplicationId;
    }

    /// <exception cref="ExtractionException">A later version wrote it.</exception>
    public static Ledger Open(string? path)
    {
        var database = new Database(path);
        if (database.Number("PRAGMA user_version") is > Version and long version)
        {
            database.Dispose();
            throw new ExtractionException(
                $"{path} is in format {version}, and this Formwork reads format {Version}. "
                    + $"Upgrade Formwork, or give another {Setting.Out}."
            );
        }

        return new Ledger(database);
    }

    public static string? Text(SqliteDataReader reader, int column) =>
        reader.IsDBNull(column) ? null : reader.GetString(column);

    public static string? WarningsJson(Row row) =>
        row.Warnings.Count == 0 ? null : $"[{string.Join(',', row.Warnings.Select(JsonText.Quote))}]";

    /// <summary>What is stored of a row: the values of <see cref="Columns"/>, and what it carries.</summary>
    public static string?[] ValuesOf(Row row) =>
        [
            row.Origin,
            row.Key,
            row.Hash,
            row.Source,
            row.Id,
            row.Data,
            row.Error,
            WarningsJson(row),
            row.Fields,
            row.Text,
            row.Carried,
        ];

    /// <summary>The row of those values, by their index.</summary>
    public static Row ToRow(Func<int, string?> value, long number) =>
        new(value(0)!, value(1)!, value(2)!, value(3)!, value(4)!)
        {
            Number = number,
            Data = value(5),
            Error = value(6),
            Warnings = value(7) is { } warnings
                ? [.. JsonText.Parse(warnings).Items().Select(warning => warning.GetString()!)]
                : [],
            Fields = value(8),
            Text = value(9),
            Carried = value(10),
        };

    /// <summary>Starts an empty ledger.</summary>
    public void Begin(JobStamp stamp)
    {
        database.Run(
            $"""
            PRAGMA application_id = {ApplicationId};
            PRAGMA user_version = {Version};
            CREATE TABLE formwork_job (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            CREATE TABLE formwork_rows (
              row_id INTEGER PRIMARY KEY AUTOINCREMENT, origin TEXT NOT NULL, key TEXT NOT NULL, hash TEXT NOT NULL,
              source TEXT NOT NULL, id TEXT NOT NULL,
              data TEXT, error TEXT, warnings TEXT, fields TEXT, text TEXT, carried TEXT, UNIQUE (origin, key));
            """
        );
        foreach ((string name, string value) in stamp.Settings)
        {
            database.Run("INSERT INTO formwork_job VALUES ($1, $2)", name, value);
        }
    }

    /// <summary>Returns the row's number.</summary>
    public long Add(Row row) =>
        database.Number(
            _isFirstFormat
                ? $"INSERT INTO formwork_rows ({Columns}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING "
                    + "row_id"
                : $"INSERT INTO formwork_rows ({Columns}, carried) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, "
                    + "$11) RETURNING row_id",
            [.. ValuesOf(row)]
        );

    /// <summary>
    /// The rows that some SQL clauses select, by default all in the order in which they were written.
    /// </summary>
    public IEnumerable<Row> Read(string clauses = "ORDER BY row_id") =>
        database.Query(
            $"SELECT {Columns}, {(_isFirstFormat ? "NULL" : "carried")}, row_id FROM formwork_rows {clauses}",
            reader => ToRow(column => Text(reader, column), reader.GetInt64(11))
        );
}
