using Formwork.Cli.Terminal;
using Formwork.Documents;
using Formwork.Documents.Media;

namespace Formwork.Cli.Input;

/// <summary>Puts a prompt together from an argument, files and stdin.</summary>
internal static class PromptReader
{
    // Many callers leave a child's stdin open and never write to it. Only silence tells them from a pipe that is meant.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    public static async Task<MessagePart[]> ReadAsync(
        string? argument,
        IReadOnlyList<string> paths,
        TextSource source,
        CancellationToken cancellation
    )
    {
        if (argument == TextSource.StdinPath)
        {
            argument = await source.ReadAsync(TextSource.StdinPath, cancellation);
        }

        var parts = new List<MessagePart>();
        foreach (string path in paths)
        {
            parts.Add(
                (MessagePart?)ReadMedia(path, source, cancellation)
                    ?? ToDocument(
                        await source.ReadDocumentAsync(path, cancellation),
                        TextSource.NameOf(path),
                        paths.Count
                    )
            );
        }

        // Media that lead come before the question, so that the next question about them finds them in a cache.
        parts.Insert(
            parts.TakeWhile(part => part is MediaPart { Kind: not MediaKinds.None }).Count(),
            new TextPart(argument?.Trim() ?? "")
        );

        // With --file, stdin is left alone: it may be the list of files that a shell loop is reading.
        if (paths.Count == 0 && Console.IsInputRedirected && !source.IsStdinTaken)
        {
            string piped = Trim(await ReadPipedAsync(source, isOnlyInput: argument is null, cancellation));
            parts.Add(argument is null ? new TextPart(piped) : new DocumentPart(piped) { Name = "stdin" });
        }

        parts.RemoveAll(part => part is TextPart { Text: "" });
        return parts.Count > 0
            ? [.. parts]
            : throw CommandException.Usage("There is no prompt. Give it as an argument, with --file, or on stdin.");
    }

    /// <summary>A turn with each PDF's text in its place, for a model that is not shown pages.</summary>
    public static Message WithoutPages(Message turn, int files, TextSource source, CancellationToken cancellation) =>
        turn.Changing<MediaPart>(file =>
            file is { Kind: MediaKinds.None, Name: { } name }
                ? ToDocument(source.ToText(file.Data.ToArray(), name, cancellation), name, files)
                : file
        );

    private static MediaPart? ReadMedia(string path, TextSource source, CancellationToken cancellation)
    {
        bool isPdf = path.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase);
        if ((isPdf ? MediaPart.PdfType : MediaFormats.TypeOf(path)) is not { } type)
        {
            return null;
        }

        byte[] bytes = source.ReadBytes(path, isMedia: true) is [_, ..] read ? read : throw Empty(path);

        // Whether its text is needed depends on the model, but damage need not wait for that to load.
        return isPdf && DocumentReader.CountPages(bytes, path, new ReadOptions(), cancellation) == 0
            ? null
            : new MediaPart(type, bytes) { Name = path };
    }

    private static DocumentPart ToDocument(string whole, string name, int files) =>
        Trim(whole) is { Length: > 0 } text
            ? new DocumentPart(files == 1 ? text : $"File {Path.GetFileName(name)}:\n{text}")
            {
                Name = Path.GetFileName(name),
                Content = text,
            }
            : throw Empty(name);

    private static CommandException Empty(string name) =>
        new($"{name} is empty, so an answer about it would be made up. Check that it is the right input.");

    // The first line's indentation may mean something.
    private static string Trim(string text) => text.TrimEnd().TrimStart('\n');

    private static async Task<string> ReadPipedAsync(
        TextSource source,
        bool isOnlyInput,
        CancellationToken cancellation
    )
    {
        Task<string> reading = source.ReadAsync(TextSource.StdinPath, cancellation);
        await Task.WhenAny(reading, source.StdinSpoke, Task.Delay(Patience, cancellation));
        cancellation.ThrowIfCancellationRequested();
        if (!reading.IsCompleted && !source.StdinSpoke.IsCompleted)
        {
            if (!isOnlyInput)
            {
                Diagnostics.Warning(
                    $"Nothing came on stdin within {Patience.TotalSeconds} s, so it is left out. "
                        + "Give --file - to wait for it, or an empty stdin to skip the wait."
                );
                return "";
            }

            Diagnostics.Note("Waiting for the prompt on stdin.");
        }

        return await reading;
    }
}
