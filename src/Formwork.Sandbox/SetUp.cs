using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;

namespace Formwork.Sandbox;

/// <summary>Puts Python beside this program, from the npm package of Pyodide's makers.</summary>
internal static class SetUp
{
    private const string Version = "314.0.8";

    /// <summary>The package's SHA-512, as npm gives it.</summary>
    private const string Hash =
        "74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ==";

    /// <exception cref="IOException">It cannot be fetched or written, or is not the package that is pinned.</exception>
    public static async Task RunAsync()
    {
        byte[] package = await NpmRegistry.FetchAsync("pyodide", Version);
        if (Convert.ToBase64String(SHA512.HashData(package)) != Hash)
        {
            throw new IOException(
                $"What the npm registry gave for pyodide {Version} does not have the pinned hash, and is not used. "
                    + "A proxy or a mirror may be changing it. Name another registry in NPM_CONFIG_REGISTRY."
            );
        }

        // It takes its name only when it is whole.
        string work = Directory.CreateDirectory($"{Pyodide.Folder}.partial").FullName;
        using var archive = new TarReader(new GZipStream(new MemoryStream(package), CompressionMode.Decompress));
        while (await archive.GetNextEntryAsync() is { } entry)
        {
            if (Pyodide.FileNames.FirstOrDefault(name => entry.Name == $"package/{name}") is { } name)
            {
                await entry.ExtractToFileAsync(Path.Combine(work, name), overwrite: true);
            }
        }

        await File.WriteAllBytesAsync(
            Path.Combine(work, Pyodide.SnapshotName),
            Interpreter.MakeSnapshot(new Pyodide(work))
        );
        if (Directory.Exists(Pyodide.Folder))
        {
            Directory.Delete(Pyodide.Folder, recursive: true);
        }

        Directory.Move(work, Pyodide.Folder);
    }
}
