using System.Text;
using Formwork.Cli.Terminal;
using Formwork.Documents;
using Formwork.Text;

namespace Formwork.Cli.Input;

/// <summary>
/// Reads one command's files and stdin as text. Every fault is a <see cref="CommandException"/> or a
/// <see cref="TextException"/> that names the input.
/// </summary>
/// <param name="legacyEncoding">What the user says that input is in, where it is not Unicode.</param>
internal sealed class TextSource(Encoding? legacyEncoding)
{
    public const string StdinPath = "-";

    /// <summary>For all inputs together. It is some four million tokens, more than any model's context.</summary>
    private const int MaxBytes = 16_000_000;

    private readonly TaskCompletionSource stdinSpoke = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int bytesRead;

    public bool IsStdinTaken { get; private set; }

    /// <summary>Completes once a read of stdin has met a byte or the end.</summary>
    public Task StdinSpoke => stdinSpoke.Task;

    public static string NameOf(string path) => path == StdinPath ? "stdin" : path;

    public Task<string> ReadAsync(string path, CancellationToken cancellation) =>
        ReadAsync(path, bytes => TextDecoder.Decode(bytes, NameOf(path), legacyEncoding), cancellation);

    /// <summary>Reads the text of a document in any format, and reports what it leaves out.</summary>
    public Task<string> ReadDocumentAsync(string path, CancellationToken cancellation) =>
        ReadAsync(path, bytes => ToText(bytes, NameOf(path), cancellation), cancellation);

    /// <inheritdoc cref="ReadDocumentAsync"/>
    public string ToText(byte[] bytes, string name, CancellationToken cancellation)
    {
        Document document = DocumentReader.Read(
            bytes,
            name,
            new ReadOptions { LegacyEncoding = legacyEncoding },
            cancellation
        );
        foreach (string warning in document.Warnings)
        {
            Diagnostics.Warning($"{name}: {warning}");
        }

        return document.Text;
    }

    private Task<string> ReadAsync(string path, Func<byte[], string> decode, CancellationToken cancellation)
    {
        if (path == StdinPath && IsStdinTaken)
        {
            throw CommandException.Usage(
                "stdin (-) is named twice, but can be read only once. Put one of the inputs in a file."
            );
        }

        IsStdinTaken |= path == StdinPath;

        // Opening or reading a pipe can block for ever, and nothing cancels that: it gets a thread that can be left
        // behind.
        return Task
            .Factory.StartNew(
                () => decode(ReadBytes(path)),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .WaitAsync(cancellation);
    }

    /// <param name="path">A file, or stdin.</param>
    /// <param name="isMedia">Whether it has a document's limit, and does not count towards that for text.</param>
    public byte[] ReadBytes(string path, bool isMedia = false)
    {
        string name = NameOf(path);
        try
        {
            using Stream stream =
                path == StdinPath
                    ? Console.OpenStandardInput()
                    : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            byte[] buffer = new byte[64 * 1024];
            for (int count = -1; count != 0;)
            {
                count = stream.Read(buffer);
                if (path == StdinPath)
                {
                    stdinSpoke.TrySetResult();
                }

                bytes.Write(buffer, 0, count);
                if (bytes.Length > Limits.MaxDocumentBytes)
                {
                    throw Limits.TooLarge(name);
                }

                if (!isMedia && (bytesRead += count) > MaxBytes)
                {
                    throw new CommandException(
                        $"{name} takes the input past its limit of {MaxBytes / 1_000_000} MB. "
                            + "Give a smaller part of it."
                    );
                }
            }

            return bytes.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new CommandException($"There is no file '{name}'. Check the path.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException(
                Directory.Exists(path)
                    ? $"'{name}' is a folder. Name a file in it."
                    : $"Cannot read {name}: {error.GetBaseException().Message.TrimEnd('.')}."
            );
        }
    }
}
