using Formwork.Documents;

namespace Formwork.Grounding;

/// <summary>Lists the files that are to be indexed, and reports those that are not.</summary>
internal sealed class FileWalker(string indexPath, IReadOnlySet<string> indexed, IndexReport report)
{
    /// <summary>A path as its user would write it.</summary>
    public static string NameOf(string path) =>
        Path.GetRelativePath(".", path) is var relative && !relative.StartsWith("..", StringComparison.Ordinal)
            ? relative
            : path;

    /// <summary>
    /// The full paths of the files at or under a full path. Hidden files, unknown extensions and links to folders count
    /// only where they are named.
    /// </summary>
    public IEnumerable<string> Walk(string root)
    {
        var pending = new Stack<string>([root]);
        while (pending.TryPop(out string? path))
        {
            if (Directory.Exists(path))
            {
                if (path == root || new DirectoryInfo(path).LinkTarget is null)
                {
                    Array.ForEach(List(path), pending.Push);
                }
                else
                {
                    Skip(path, "it is a link to a folder. Name it to index it");
                }
            }
            else if (
                DocumentTypes.Extensions.Contains(Path.GetExtension(path))
                || indexed.Contains(path)
                || (path == root && path != indexPath)
            )
            {
                yield return path;
            }
            else if (path != indexPath && path != $"{indexPath}-journal")
            {
                Skip(path, "its extension is not a document's. If it is text, name it to index it");
            }
        }
    }

    // Word keeps a lock file such as ~$report.docx beside each open document.
    private static bool IsHidden(string name) => name is ['.', ..] or ['~', '$', ..];

    private string[] List(string folder)
    {
        try
        {
            return
            [
                .. Directory
                    .EnumerateFileSystemEntries(folder)
                    .Where(path => !IsHidden(Path.GetFileName(path)))
                    .OrderDescending(StringComparer.Ordinal),
            ];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            report.Failed.Add($"Cannot read the folder {NameOf(folder)}: {fault.Message}");
            return [];
        }
    }

    private void Skip(string path, string reason) => report.Skipped.Add($"Skipped {NameOf(path)}: {reason}.");
}
