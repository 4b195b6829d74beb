using Microsoft.Data.Sqlite;

namespace Formwork.Server.Storage;

/// <summary>
/// The server's SQLite database. Any number of threads may call it. A statement's values are <c>$1</c>, <c>$2</c> and
/// so on.
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly Lock _gate = new();
    private readonly SqliteConnection _connection;

    /// <exception cref="ServerException">The file is of a newer format, or is another program's.</exception>
    public Database(string path)
    {
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Pooling = false,
                ForeignKeys = true,
            }.ToString()
        );
        try
        {
            _connection.Open();
            InTransaction(() => StoredFormat.Prepare(this, path));

            // With a write-ahead log, a kill loses no commit, and a power cut at most the last ones.
            Execute(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON; PRAGMA "
                    + "journal_size_limit = 16000000"
            );
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    /// <returns>The number of rows changed.</returns>
    public int Execute(string sql, params object?[] values)
    {
        lock (_gate)
        {
            using SqliteCommand command = Command(sql, values);
            return command.ExecuteNonQuery();
        }
    }

    public List<T> Query<T>(Func<SqliteDataReader, T> read, string sql, params object?[] values)
    {
        lock (_gate)
        {
            using SqliteCommand command = Command(sql, values);
            using SqliteDataReader reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        }
    }

    /// <summary>The one number that a query gives, or 0 if it gives no row.</summary>
    public long Number(string sql, params object?[] values) =>
        Query(row => row.GetInt64(0), sql, values).SingleOrDefault();

    /// <summary>Does all of some work or none, with no other thread or server writing meanwhile.</summary>
    public void InTransaction(Action work)
    {
        lock (_gate)
        {
            using SqliteTransaction transaction = _connection.BeginTransaction();
            work();
            transaction.Commit();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _connection.Dispose();
        }
    }

    private SqliteCommand Command(string sql, object?[] values)
    {
        SqliteCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        for (int index = 0; index < values.Length; index++)
        {
            command.Parameters.AddWithValue(
                $"${index + 1}",
                values[index] is DateTimeOffset time ? time.ToUnixTimeMilliseconds() : values[index] ?? DBNull.Value
            );
        }

        return command;
    }
}
