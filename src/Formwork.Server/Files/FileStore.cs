using System.Security.Cryptography;
using Formwork.Server.Storage;
using Formwork.Server.Wire;
using Microsoft.Data.Sqlite;

namespace Formwork.Server.Files;

/// <summary>
/// Keeps files. A row is written before its bytes and removed after them, so a kill leaves no bytes that nothing names.
/// Any number of threads may call it.
/// </summary>
internal sealed class FileStore(DataFolder data, ServerOptions options)
{
    private readonly Database _database = data.Database;

    private DateTimeOffset Now => options.Clock.GetUtcNow();

    // SQLite reports a full disk as an I/O error where it is the shared memory that cannot grow.
    public static bool IsDiskFull(Exception fault) =>
        fault is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL or SQLitePCL.raw.SQLITE_IOERR }
        || (fault is IOException && ModelStore.FileErrors.IsDiskFull(fault));

    /// <summary>Stores a whole file until its own expiry, in place of any of its name.</summary>
    /// <exception cref="ApiException">There is no room.</exception>
    public StoredFile Put(StoredFile file, IEnumerable<byte[]> chunks)
    {
        RemoveWhere("owner = $1 AND id = $2", file.Owner, file.Id);
        Begin(file);
        try
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            using FileStream stream = OpenToWrite(file.UploadId);
            foreach (byte[] chunk in chunks)
            {
                stream.Write(chunk);
                hash.AppendData(chunk);
            }

            stream.Flush(flushToDisk: true);
            return Advance(
                file with
                {
                    Size = stream.Length,
                    Sha256 = Convert.ToBase64String(hash.GetHashAndReset()),
                },
                file.Expires
            );
        }
        catch
        {
            Remove(file.UploadId);
            throw;
        }
    }

    /// <exception cref="ApiException">The name is taken, or there is no room.</exception>
    public void Begin(StoredFile file)
    {
        // An upload that broke off must not keep its name from the next try.
        RemoveWhere("owner = $1 AND id = $2 AND (sha256 IS NULL OR expires <= $3)", file.Owner, file.Id, Now);
        _database.Within(LimitFor(file), file.Owner, () =>
        {
            int added = _database.Execute(
                """
                INSERT INTO files (owner, id, upload_id, display_name, mime_type, declared_size, size, created, expires, charge, purpose)
                VALUES ($1, $2, $3, $4, $5, $6, 0, $7, $8, $9, $10) ON CONFLICT DO NOTHING
                """,
                file.Owner,
                file.Id,
                file.UploadId,
                file.DisplayName,
                file.MimeType,
                file.DeclaredSize,
                Now,
                Now + options.FileLifetime,
                Charge(file),
                file.Purpose
            );
            if (added == 0)
            {
                throw new ApiException(
                    409,
                    "ALREADY_EXISTS",
                    $"{file.Name} exists already. Delete it, or choose another name."
                );
            }
        });
    }

    /// <summary>Opens an upload's bytes for one request alone.</summary>
    /// <exception cref="ApiException">Another request has them.</exception>
    public FileStream OpenToWrite(string uploadId)
    {
        try
        {
            return new FileStream(
                data.PathOfUpload(uploadId),
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize: 0
            );
        }
        catch (IOException fault) when (ModelStore.FileErrors.IsLocked(fault))
        {
            throw new ApiException(
                409,
                "ABORTED",
                "Another request is writing to this upload. Send one chunk at a time."
            );
        }
    }

    /// <summary>Records an upload's size and hash. A file's lifetime starts when it is whole.</summary>
    /// <exception cref="ApiException">There is no room.</exception>
    public StoredFile Advance(StoredFile file, DateTimeOffset? expires = null)
    {
        file = file with { Created = Now, Expires = expires ?? Now + options.FileLifetime };
        _database.Within(LimitFor(file), file.Owner, () =>
            _database.Execute(
                "UPDATE files SET size = $2, sha256 = $3, created = $4, expires = $5, charge = $6 WHERE "
                    + "upload_id = $1 AND expires > $4",
                file.UploadId,
                file.Size,
                file.Sha256,
                file.Created,
                file.Expires,
                Charge(file)
            )
        );
        return file;
    }

    public StoredFile? FindUpload(string uploadId) =>
        Select("upload_id = $1 AND expires > $2", uploadId, Now).SingleOrDefault();

    /// <exception cref="ApiException">The owner has no such file. Another's file looks the same as none.</exception>
    public StoredFile Get(string owner, string id) =>
        Select("owner = $1 AND id = $2 AND sha256 IS NOT NULL AND expires > $3", owner, id, Now).SingleOrDefault()
        ?? throw Missing(id);

    /// <summary>An owner's files, newest first, from before a position.</summary>
    public List<StoredFile> List(string owner, long? before, int count) =>
        Select(
            "owner = $1 AND position < $2 AND sha256 IS NOT NULL AND expires > $3 ORDER BY position DESC LIMIT $4",
            owner,
            before ?? long.MaxValue,
            Now,
            count
        );

    public FileStream OpenToRead(StoredFile file)
    {
        try
        {
            return new FileStream(
                data.PathOfUpload(file.UploadId),
                FileMode.Open,
                FileAccess.Read,
                FileShare.Read | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (FileNotFoundException)
        {
            throw Missing(file.Id);
        }
    }

    public void Remove(string uploadId)
    {
        try
        {
            _database.Execute("UPDATE files SET expires = 0 WHERE upload_id = $1", uploadId);
        }
        catch (SqliteException fault) when (IsDiskFull(fault))
        {
            // Deleting the bytes is what makes room to delete the row.
        }

        File.Delete(data.PathOfUpload(uploadId));
        _database.Execute("DELETE FROM files WHERE upload_id = $1", uploadId);
    }

    public void RemoveExpired() => RemoveWhere("expires <= $1", Now);

    private static long Charge(StoredFile file) => StorageLimit.Overhead + (file.DeclaredSize ?? file.Size);

    private static StoredFile Read(SqliteDataReader row) =>
        new(row.Text("owner"), row.Text("id"), row.Text("upload_id"), row.Text("mime_type"))
        {
            Position = row.Number("position") ?? 0,
            DisplayName = row.TextOrNull("display_name"),
            Purpose = row.TextOrNull("purpose"),
            DeclaredSize = row.Number("declared_size"),
            Size = row.Number("size") ?? 0,
            Sha256 = row.TextOrNull("sha256"),
            Created = row.Time("created"),
            Expires = row.Time("expires"),
        };

    /// <summary>A batch's answers were paid for, and are kept even past the limit.</summary>
    private long LimitFor(StoredFile file) =>
        file.Purpose == FilePurposes.BatchOutput ? long.MaxValue : options.MaxStorageBytes;

    private ApiException Missing(string id) =>
        ApiException.NotFound(
            $"There is no file {ApiException.Quote($"files/{id}")} for this key. "
                + $"Files are kept for {options.FileLifetime.TotalHours:0} hours. Upload it again."
        );

    private List<StoredFile> Select(string condition, params object?[] values) =>
        _database.Query(Read, $"SELECT * FROM files WHERE {condition}", values);

    private void RemoveWhere(string condition, params object?[] values) =>
        Select(condition, values).ForEach(file => Remove(file.UploadId));
}
