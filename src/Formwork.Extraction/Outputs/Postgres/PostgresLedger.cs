using System.Security.Cryptography;
using System.Text;
using Formwork.Extraction.Jobs;
using Npgsql;

namespace Formwork.Extraction.Outputs.Postgres;

/// <summary>
/// A job's <see cref="Ledger"/> as it is kept in PostgreSQL, where all shards share it. A run copies its shard's rows
/// into a ledger of its own, and works with that. One thread may use it at a time.
/// </summary>
internal sealed class PostgresLedger : IDisposable
{
    public const string Columns = "origin, key, hash, source, id, data, error, warnings, fields, text, carried";

    /// <summary>Covers these tables, and how the others are written from them.</summary>
    private const string Version = "1";

    // Besides each shard's own, a job has a lock for laying out its tables, and one that all of its runs share.
    private const int LayingOut = 0;
    private const int Running = -1;

    private readonly NpgsqlConnection _connection;
    private readonly int _lockKey;

    /// <exception cref="ExtractionException">A later version wrote it.</exception>
    /// <exception cref="NpgsqlException">The server cannot be reached, or refuses.</exception>
    public PostgresLedger(PostgresUrl url)
    {
        (Name, _connection) = (url.ToString(), url.Connect());
        try
        {
            Schema = url.Schema
                ?? Value("SELECT current_schema()") as string
                ?? throw new ExtractionException($"{Name} has no schema to write in. Add ?schema=NAME to the URL.");
            _lockKey = BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes($"formwork {Schema}")));

            // So that the server soon frees the shard of a machine that has lost its power.
            Value(
                $"SET search_path = {Database.Quote(Schema)}; SET statement_timeout = 0; SET tcp_keepalives_idle = 60"
            );
            _ = Stamp;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    public string Schema { get; }

    public NpgsqlConnection Connection => _connection;

    /// <summary>Null until a job has begun. Of its shard only the count has a meaning.</summary>
    public JobStamp? Stamp
    {
        get
        {
            if (!Has("formwork_job"))
            {
                return null;
            }

            var settings = Query("SELECT name, value FROM formwork_job WHERE name NOT LIKE 'state%'", reader =>
                    (reader.GetString(0), Unpack(reader.GetString(1))!)
                )
                .ToDictionary();
            return settings.Remove("format", out string? format) && format == Version
                ? new JobStamp(settings)
                : throw new ExtractionException(
                    $"{Name} is in format {format}, and this Formwork reads format {Version}. "
                        + $"Upgrade Formwork, or give another {Setting.Out}."
                );
        }
    }

    /// <summary>PostgreSQL's text cannot hold a NUL, so it is kept as a code point that is no character.</summary>
    public static string? Pack(string? text) => text?.Replace('\0', '\uFDD0');

    /// <summary>What tells a row from all others. Its parts may be longer than an index takes.</summary>
    public static byte[] NameOf(Row row) => SHA256.HashData(Encoding.UTF8.GetBytes($"{row.Origin}\0{row.Key}"));

    public bool Has(string table) =>
        Value(
            "SELECT 1 FROM pg_class JOIN pg_namespace space ON space.oid = relnamespace WHERE nspname = $1 AND relname "
                + "= $2",
            Schema,
            table
        )
            is not null;

    public bool IsFinished(int shard) =>
        Value("SELECT value FROM formwork_job WHERE name = $1", $"state {shard}") is "finished";

    public void SetFinished(int shard, bool isFinished) =>
        Value(
            "INSERT INTO formwork_job VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2",
            $"state {shard}",
            isFinished ? "finished" : "unfinished"
        );

    /// <summary>
    /// Takes a shard for this run alone, and starts the job or checks that it is the one that is there.
    /// </summary>
    /// <returns>The view, whose tables are as the job's first run laid them out.</returns>
    /// <exception cref="ExtractionException">
    /// It has another job, a table is in the way, or the shard is taken.
    /// </exception>
    public PostgresView Begin(JobStamp stamp)
    {
        JobStamp shared = stamp.WithShard(stamp.Shard with { Number = 1 });
        Value("SELECT pg_advisory_lock($1, $2)", _lockKey, LayingOut);
        JobStamp? stored = Stamp;
        using (NpgsqlTransaction transaction = _connection.BeginTransaction())
        {
            if (stored is not null && !Has("records"))
            {
                throw new ExtractionException(
                    $"{Name} has lost its table 'records'. To start again, drop the job's other tables too, or add "
                        + "?schema=NAME to the URL."
                );
            }

            if (stored?.DifferenceFrom(shared) is { } difference)
            {
                // A job that has only failed is no loss, and its user is likely putting it right.
                var old = new PostgresView(this, stored);
                if (
                    Value("SELECT 1 FROM formwork_rows WHERE data IS NOT NULL LIMIT 1") is not null
                    || Value("SELECT pg_try_advisory_xact_lock($1, $2)", _lockKey, Running) is false
                    || Read(null).ToList().Exists(old.IsEdited)
                )
                {
                    throw new ExtractionException(
                        $"{Name} has rows that were made with {difference}. They are never mixed with others. "
                            + "Add ?schema=NAME to the URL, or drop the job's tables to start again."
                    );
                }

                old.Drop();
                stored = null;
            }

            if (stored is null)
            {
                Create(shared);
            }

            transaction.Commit();
        }

        Value("SELECT pg_advisory_lock_shared($1, $2), pg_advisory_unlock($1, $3)", _lockKey, Running, LayingOut);
        TakeShard(stamp.Shard);
        return new PostgresView(this, (stored ?? stamp).WithShard(stamp.Shard));
    }

    /// <summary>The rows of a shard, or of all, in the order in which they were written.</summary>
    public IEnumerable<Row> Read(int? shard) =>
        Query(
            $"SELECT {Columns}, row_id FROM formwork_rows WHERE $1 IN (0, shard) ORDER BY shard, row_id",
            reader =>
                Ledger.ToRow(
                    column => reader.IsDBNull(column) ? null : Unpack(reader.GetString(column)),
                    reader.GetInt64(11)
                ),
            shard ?? 0
        );

    /// <summary>Runs some SQL, and gives the first value of its result, or null.</summary>
    public object? Value(string sql, params object[] values)
    {
        using NpgsqlCommand command = Command(sql, values);
        return command.ExecuteScalar() is { } value and not DBNull ? value : null;
    }

    public IEnumerable<T> Query<T>(string sql, Func<NpgsqlDataReader, T> read, params object[] values)
    {
        using NpgsqlCommand command = Command(sql, values);
        using NpgsqlDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    public void Dispose() => _connection.Dispose();

    private static string? Unpack(string? text) => text?.Replace('\uFDD0', '\0');

    private NpgsqlCommand Command(string sql, object[] values)
    {
        var command = new NpgsqlCommand(sql, _connection);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
        return command;
    }

    private void Create(JobStamp stamp)
    {
        var view = new PostgresView(this, stamp);
        if (view.Names.Append("formwork_rows").FirstOrDefault(Has) is { } foreign)
        {
            throw new ExtractionException(
                $"{Name} has a table '{foreign}' that Formwork did not write. It is left as it is. "
                    + "Add ?schema=NAME to the URL, to write in a schema of its own."
            );
        }

        // To create a schema takes a right that to use one does not, even with IF NOT EXISTS.
        Value(
            (
                Value("SELECT 1 FROM pg_namespace WHERE nspname = $1", Schema) is null
                    ? $"CREATE SCHEMA {Database.Quote(Schema)};"
                    : ""
            )
                + """
                CREATE TABLE formwork_job (name text PRIMARY KEY, value text NOT NULL);
                CREATE TABLE formwork_rows (
                  row_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name bytea NOT NULL UNIQUE, shard
                  integer NOT NULL,
                  origin text NOT NULL, key text NOT NULL, hash text NOT NULL, source text NOT NULL, id text NOT NULL,
                  data text, error text, warnings text, fields text, text text, carried text)
                """
        );
        foreach ((string name, string value) in stamp.Settings.Append(new("format", Version)))
        {
            Value("INSERT INTO formwork_job VALUES ($1, $2)", name, Pack(value)!);
        }

        view.Create();
    }

    // The server takes a moment to notice that a run was killed.
    private void TakeShard(Shard shard)
    {
        try
        {
            Value($"SET lock_timeout = '3s'; SELECT pg_advisory_lock({_lockKey}, {shard.Number}); RESET lock_timeout");
        }
        catch (PostgresException fault) when (fault.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            throw new ExtractionException(
                $"Another run is writing {(shard.Count == 1 ? "" : $"shard {shard} of ")}{Name}. Wait for it."
            );
        }
    }
}
