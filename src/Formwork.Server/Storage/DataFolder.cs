using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Storage;

/// <summary>
/// Where a server keeps files and interactions: a database, the files' bytes, and a lock for each running server.
/// Several servers on one machine may share it.
/// </summary>
internal sealed class DataFolder : IDisposable
{
    private const string FilesFolder = "files";
    private const string ServersFolder = "servers";

    private readonly string _path;
    private readonly FileStream _lock;

    private DataFolder(string path)
    {
        _path = path;
        CreatePrivately(path);
        Database = new Database(CreateFilePrivately(Path.Combine(path, "server.db")));
        try
        {
            CreatePrivately(Path.Combine(path, FilesFolder));
            CreatePrivately(Path.Combine(path, ServersFolder));
            _lock = Hold(ServerId, FileMode.CreateNew);
        }
        catch
        {
            Database.Dispose();
            throw;
        }
    }

    public Database Database { get; }

    /// <summary>Marks the interactions that this server is writing.</summary>
    public string ServerId { get; } = Http.NewId();

    /// <exception cref="ServerException">The folder cannot be used, or is of a newer format.</exception>
    public static DataFolder Open(string path)
    {
        try
        {
            return new DataFolder(Path.GetFullPath(path));
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or SqliteException or ArgumentException)
        {
            throw new ServerException(
                $"Cannot use the data folder '{path}': {fault.Message.TrimEnd('.')}. "
                    + $"Mend it, or choose another with {ServerSettings.DataDir}.",
                fault
            );
        }
    }

    /// <summary>Where a file's bytes are. The id is the server's own, never a client's name.</summary>
    public string PathOfUpload(string uploadId) => Path.Combine(_path, FilesFolder, uploadId);

    /// <summary>Whether another server still runs. The system lets go of its lock even when it is killed.</summary>
    public bool IsRunningElsewhere(string serverId)
    {
        if (serverId == ServerId)
        {
            return false;
        }

        try
        {
            Hold(serverId, FileMode.Open).Dispose();
            return false;
        }
        catch (IOException fault)
        {
            return fault is not FileNotFoundException;
        }
    }

    /// <summary>
    /// Removes the locks of killed servers. A new lock is left alone, as its server may not hold it yet.
    /// </summary>
    public void RemoveStaleLocks()
    {
        foreach (
            FileInfo file in new DirectoryInfo(Path.Combine(_path, ServersFolder))
                .EnumerateFiles()
                .Where(file => file.LastWriteTimeUtc < DateTime.UtcNow.AddMinutes(-1))
        )
        {
            _ = IsRunningElsewhere(file.Name);
        }
    }

    public void Dispose()
    {
        Database.Dispose();
        _lock.Dispose();
    }

    private static void CreatePrivately(string path) =>
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(
                path,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );

    /// <summary>
    /// The folder may be one that others can read. SQLite gives its other files the database's own permissions.
    /// </summary>
    private static string CreateFilePrivately(string path)
    {
        if (!OperatingSystem.IsWindows() && !File.Exists(path))
        {
            File.Open(
                    path,
                    new FileStreamOptions
                    {
                        Mode = FileMode.OpenOrCreate,
                        Access = FileAccess.ReadWrite,
                        Share = FileShare.ReadWrite,
                        UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
                    }
                )
                .Dispose();
        }

        return path;
    }

    private FileStream Hold(string serverId, FileMode mode) =>
        new(
            Path.Combine(_path, ServersFolder, serverId),
            mode,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0,
            FileOptions.DeleteOnClose
        );
}
