using Formwork.Cli.Terminal;

namespace Formwork.Cli.Input;

/// <summary>Puts a prompt together from an argument, files and stdin.</summary>
internal static class PromptReader
{
    // Many callers leave a child's stdin open and never write to it. Only silence tells them from a pipe that is meant.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    public static async Task<TextPart[]> ReadAsync(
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

        List<TextPart> parts = [new(argument?.Trim() ?? "")];
        foreach (string path in paths.Where(path => !MediaFiles.Has(path)))
        {
            string name = TextSource.NameOf(path);
            string text = Trim(await source.ReadDocumentAsync(path, cancellation));
            parts.Add(
                text.Length == 0
                    ? throw new CommandException(
                        $"{name} is empty, so an answer about it would be made up. Check that it is the right input."
                    )
                    : new DocumentPart(paths.Count == 1 ? text : $"File {Path.GetFileName(name)}:\n{text}")
                    {
                        Name = Path.GetFileName(name),
                        Content = text,
                    }
            );
        }

        // With --file, stdin is left alone: it may be the list of files that a shell loop is reading.
        if (paths.Count == 0 && Console.IsInputRedirected && !source.IsStdinTaken)
        {
            string piped = Trim(await ReadPipedAsync(source, isOnlyInput: argument is null, cancellation));
            parts.Add(argument is null ? new TextPart(piped) : new DocumentPart(piped) { Name = "stdin" });
        }

        parts.RemoveAll(part => part.Text.Length == 0);
        return parts.Count + paths.Count > 0
            ? [.. parts]
            : throw CommandException.Usage("There is no prompt. Give it as an argument, with --file, or on stdin.");
    }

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
