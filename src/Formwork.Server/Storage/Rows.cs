using Microsoft.Data.Sqlite;

namespace Formwork.Server.Storage;

/// <summary>Reads a row's columns by name.</summary>
internal static class Rows
{
    public static string Text(this SqliteDataReader row, string column) => (string)row[column];

    public static string? TextOrNull(this SqliteDataReader row, string column) => row[column] as string;

    public static long? Number(this SqliteDataReader row, string column) => row[column] as long?;

    public static DateTimeOffset Time(this SqliteDataReader row, string column) =>
        DateTimeOffset.FromUnixTimeMilliseconds((long)row[column]);
}
