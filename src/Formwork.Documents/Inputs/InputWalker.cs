using Formwork.Text;
using Microsoft.Extensions.FileSystemGlobbing;

namespace Formwork.Documents.Inputs;

/// <summary>Lists the files that paths, folders and globs stand for, in the order of their names.</summary>
/// <param name="isOwn">
/// Whether a file that is met in a folder belongs to the command, as its output and its schema do.
/// </param>
/// <param name="note">Told of whatever is passed over.</param>
internal sealed class InputWalker(Func<string, bool> isOwn, Action<string> note)
{
    /// <summary>Checks at once that each input stands for a file, and lists them as they are asked for.</summary>
    /// <exception cref="TextException">An input stands for nothing.</exception>
    public IEnumerable<InputFile> Walk(IReadOnlyList<string> inputs)
    {
        foreach (string input in inputs.Where(input => !Expand(input, _ => { }).Any()))
        {
            throw new TextException(
                Directory.Exists(input)
                    ? $"The folder '{input}' has no files to read."
                    : $"There is no file '{input}'. Check the path."
            );
        }

        return inputs.SelectMany(input => Expand(input, note));
    }

    /// <summary>The same file gets the same name, however a path to it is spelt.</summary>
    private static string Tidy(string path) =>
        (Path.IsPathRooted(path) ? Path.GetFullPath(path) : Path.GetRelativePath(".", path)).Replace(
            Path.DirectorySeparatorChar,
            '/'
        );

    /// <summary>Hidden files, what Windows adds to folders, and the locks of open Office documents.</summary>
    public static bool IsLitter(string name) =>
        name.StartsWith('.')
        || name.StartsWith("~$", StringComparison.Ordinal)
        || name is "Thumbs.db" or "desktop.ini" or "__MACOSX";

    private IEnumerable<InputFile> Expand(string input, Action<string> passOver)
    {
        if (input == InputFile.StdinPath || File.Exists(input))
        {
            return [new InputFile(input == InputFile.StdinPath ? input : Tidy(input), Path.GetFileName(input))];
        }

        if (Directory.Exists(input))
        {
            return Under(input, input, int.MaxValue, passOver);
        }

        int star = input.IndexOf('*', StringComparison.Ordinal);
        int split = star < 0 ? 0 : input.LastIndexOfAny(['/', Path.DirectorySeparatorChar], star) + 1;
        (string root, string pattern) = (split == 0 ? "." : input[..split], input[split..]);
        if (star < 0 || !Directory.Exists(root) || pattern.Contains("..", StringComparison.Ordinal))
        {
            return [];
        }

        Matcher glob = new Matcher(StringComparison.OrdinalIgnoreCase).AddInclude(pattern);
        int depth = pattern.Contains("**", StringComparison.Ordinal)
            ? int.MaxValue
            : pattern.Count(character => character == '/' || character == Path.DirectorySeparatorChar);
        return Under(root, root, depth, passOver).Where(file => glob.Match(file.InnerPath).HasMatches);
    }

    private IEnumerable<InputFile> Under(string root, string folder, int depth, Action<string> passOver)
    {
        InputFile Found(string path, string? error) =>
            new(Tidy(path), Path.GetRelativePath(root, path).Replace(Path.DirectorySeparatorChar, '/'), error);
        string[] paths;
        try
        {
            paths =
            [
                .. Directory
                    .EnumerateFileSystemEntries(folder)
                    .Where(path => !IsLitter(Path.GetFileName(path)))
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [Found(folder, InputFile.Unreadable(Tidy(folder), fault).Message)];
        }

        return paths.SelectMany(path =>
        {
            var entry = new FileInfo(path);
            if (!Directory.Exists(path))
            {
                // A pipe or a socket has no length either, and to open one could take for ever.
                return isOwn(path)
                    ? []
                    :
                    [
                        Found(
                            path,
                            entry is { Exists: true, Length: 0 }
                                ? $"{Tidy(path)} is empty. Check how it was saved or copied."
                                : null
                        ),
                    ];
            }

            if (depth > 0 && entry.LinkTarget is not null)
            {
                passOver($"{Tidy(path)} is a link to a folder, and is passed over. Name it to have it read.");
            }

            return depth > 0 && entry.LinkTarget is null ? Under(root, path, depth - 1, passOver) : [];
        });
    }
}
