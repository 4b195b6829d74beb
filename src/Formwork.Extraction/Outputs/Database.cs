using Microsoft.Data.Sqlite;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// A connection to SQLite that prepares each statement once. Parameters are <c>$1</c>, <c>$2</c> and so on. One thread
/// may use it at a time.
/// </summary>
internal sealed class Database : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _commands = [];

    /// <param name="path">A file, or null for one that goes away with the connection.</param>
    public Database(string? path)
    {
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path is null ? "" : Path.GetFullPath(path),
                Pooling = false,
                ForeignKeys = true,
            }.ToString()
        );
        _connection.Open();
    }

    public static string Quote(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Returns the number of rows that it changed.</summary>
    public int Run(string sql, params object?[] values) => Prepare(sql, values).ExecuteNonQuery();

    public long Number(string sql, params object?[] values) => Prepare(sql, values).ExecuteScalar() as long? ?? 0;

    public IEnumerable<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using SqliteDataReader reader = Prepare(sql, values).ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    public void InTransaction(Action work)
    {
        Run("BEGIN");
        try
        {
            work();
            Run("COMMIT");
        }
        finally
        {
            // After a full disk SQLite has rolled back by itself.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
            {
                Run("ROLLBACK");
            }
        }
    }

    public void Dispose()
    {
        foreach (SqliteCommand command in _commands.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private SqliteCommand Prepare(string sql, object?[] values)
    {
        if (!_commands.TryGetValue(sql, out SqliteCommand? command))
        {
            _commands[sql] = command = new SqliteCommand(sql, _connection);
            command.Parameters.AddRange(values.Select((_, index) => new SqliteParameter($"${index + 1}", null)));
        }

        for (int index = 0; index < values.Length; index++)
        {
            command.Parameters[index].Value = values[index] ?? DBNull.Value;
        }

        return command;
    }
}
