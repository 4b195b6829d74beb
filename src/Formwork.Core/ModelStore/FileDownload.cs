using System.Net;
using System.Security.Cryptography;

namespace Formwork.ModelStore;

/// <summary>
/// Brings one file from the hub. Bytes gather in <c>FILE.CHECKSUM.part</c>, which takes the real name only once its
/// SHA-256 is right, so a model is never seen half written and a part is never resumed with another version's bytes.
/// </summary>
internal sealed class FileDownload(
    HubClient hub,
    HubFile file,
    string target,
    TimeSpan retryDelay,
    IDownloadObserver observer
)
{
    private const int MaxFruitlessAttempts = 5;
    private const int ChecksumDigits = 16;

    // The hub counts requests in windows of five minutes.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(5);

    private readonly string name = Path.GetFileName(target);
    private readonly string folder = Path.GetDirectoryName(target)!;
    private readonly string partPath = $"{target}.{file.Sha256[..ChecksumDigits]}.part";

    /// <exception cref="ModelStoreException">
    /// The download failed. What has arrived is kept, unless it is wrong.
    /// </exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            Directory.CreateDirectory(folder);
            using FileStream turn = await WaitForTurnAsync(cancellation);
            if (File.Exists(target))
            {
                if (await IsIntactAsync(target, cancellation))
                {
                    observer.Note($"{name} is already here, and matches the hub's checksum.");
                    return;
                }

                observer.Note($"The {name} that is here differs from the hub's, and will be replaced.");
            }

            DeleteOtherVersionsParts();
            await FetchIntactAsync(cancellation);
            File.Move(partPath, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ModelStoreException(
                FileErrors.IsDiskFull(error)
                    ? $"The disk that holds {folder} is full. Free some space and run again to resume, or set "
                        + "FORMWORK_MODELS to a folder on another disk."
                    : $"Cannot write to {folder} ({error.Message.TrimEnd('.')}). "
                        + "Set FORMWORK_MODELS to a folder that you can write to.",
                error
            );
        }
    }

    // The system drops the lock when its process dies, so a killed download never blocks the next.
    private async Task<FileStream> WaitForTurnAsync(CancellationToken cancellation)
    {
        for (bool told = false; ; told = true)
        {
            try
            {
                return new FileStream(
                    target + ".lock",
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException error) when (FileErrors.IsLocked(error))
            {
                if (!told)
                {
                    observer.Note($"Waiting for another download of {name} to end.");
                }

                await Task.Delay(TimeSpan.FromMilliseconds(200), cancellation);
            }
        }
    }

    private void DeleteOtherVersionsParts()
    {
        foreach (string path in Directory.GetFiles(folder, $"{name}.{new string('?', ChecksumDigits)}.part"))
        {
            if (path != partPath && path.Length == partPath.Length)
            {
                File.Delete(path);
            }
        }
    }

    private async Task FetchIntactAsync(CancellationToken cancellation)
    {
        while (true)
        {
            bool resumed = await FetchAsync(cancellation);
            if (await IsIntactAsync(partPath, cancellation))
            {
                return;
            }

            File.Delete(partPath);
            if (!resumed)
            {
                throw new ModelStoreException(
                    $"{name} does not match the hub's SHA-256 checksum, and was deleted. "
                        + "Try again; if it fails again, a proxy or a mirror is changing it."
                );
            }

            observer.Note("The part from an earlier download was damaged. Starting again.");
        }
    }

    /// <summary>
    /// Fills the part to its full length, and tells whether it began with an earlier download's bytes.
    /// </summary>
    private async Task<bool> FetchAsync(CancellationToken cancellation)
    {
        await using var part = new FileStream(
            partPath,
            FileMode.OpenOrCreate,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0
        );
        long start = part.Seek(0, SeekOrigin.End);
        RequireSpace(file.Bytes - start);
        observer.Note(
            start == 0
                ? $"Downloading {file.Repository}/{file.Path} ({ByteSize.Format(file.Bytes)}) to {folder}."
                : $"Resuming {name} at {ByteSize.Format(start)} of {ByteSize.Format(file.Bytes)}."
        );

        long furthest = start;
        int fruitless = 0;
        while (part.Position < file.Bytes)
        {
            try
            {
                await TransferAsync(part, cancellation);
            }
            catch (ModelStoreException error) when (error.IsTransient)
            {
                fruitless = part.Position > furthest ? 0 : fruitless + 1;
                furthest = Math.Max(furthest, part.Position);
                TimeSpan wait = error.RetryAfter ?? retryDelay * (1 << Math.Max(0, fruitless - 1));
                if (fruitless == MaxFruitlessAttempts || wait > LongestWait)
                {
                    throw new ModelStoreException(
                        $"{error.Message} The download stopped at {ByteSize.Format(part.Position)} of "
                            + $"{ByteSize.Format(file.Bytes)}; run again to resume it.",
                        error
                    );
                }

                observer.Note($"{error.Message} Retrying in {Math.Ceiling(wait.TotalSeconds)} s.");
                await Task.Delay(wait, cancellation);
            }
        }

        part.Flush(flushToDisk: true);
        return start > 0;
    }

    private async Task TransferAsync(FileStream part, CancellationToken cancellation)
    {
        using HttpResponseMessage response = await hub.OpenAsync(file, part.Position, cancellation);
        long? from =
            response.StatusCode == HttpStatusCode.PartialContent ? response.Content.Headers.ContentRange?.From : 0;
        if (from != part.Position)
        {
            part.SetLength(0);
            if (from != 0)
            {
                throw new ModelStoreException("The server sent another range than was asked for.")
                {
                    IsTransient = true,
                };
            }
        }

        Stream body = await response.Content.ReadAsStreamAsync(cancellation);
        byte[] buffer = new byte[1024 * 1024];
        observer.Progress(part.Position, file.Bytes);
        while (part.Position < file.Bytes)
        {
            int count = await hub.ReadAsync(
                body,
                buffer.AsMemory(0, (int)Math.Min(buffer.Length, file.Bytes - part.Position)),
                cancellation
            );
            if (count == 0)
            {
                throw new ModelStoreException("The server sent less than the whole file.") { IsTransient = true };
            }

            await part.WriteAsync(buffer.AsMemory(0, count), cancellation);
            observer.Progress(part.Position, file.Bytes);
        }
    }

    private void RequireSpace(long needed)
    {
        long free;
        try
        {
            free = new DriveInfo(folder).AvailableFreeSpace;
        }
        catch (Exception error) when (error is ArgumentException or IOException)
        {
            // A network share may not say. Then a write finds out.
            return;
        }

        if (free < needed)
        {
            throw new ModelStoreException(
                $"{name} needs {ByteSize.Format(needed)} more, and the disk that holds {folder} has "
                    + $"{ByteSize.Format(free)} free. "
                    + "Free some space, or set FORMWORK_MODELS to a folder on another disk."
            );
        }
    }

    private async Task<bool> IsIntactAsync(string path, CancellationToken cancellation)
    {
        await using FileStream stream = new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read,
            1024 * 1024,
            FileOptions.SequentialScan
        );
        return stream.Length == file.Bytes
            && Convert.ToHexStringLower(await SHA256.HashDataAsync(stream, cancellation)) == file.Sha256;
    }
}
