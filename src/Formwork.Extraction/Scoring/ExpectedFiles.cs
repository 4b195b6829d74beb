using System.Text.Json;
using Formwork.Documents.Inputs;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Extraction.Scoring;

/// <summary>
/// The right answers to documents, in folders that have <c>N.expected.json</c> or <c>N.json</c> for <c>N.pdf</c>.
/// </summary>
internal sealed class ExpectedFiles
{
    private const string Json = ".json";
    private const string ExpectedJson = ".expected.json";

    /// <summary>Each document's expected file, by the document's name.</summary>
    private readonly Dictionary<string, InputFile> _files = [];

    /// <summary>The full paths of the JSON files in the folders that serve some document.</summary>
    private readonly HashSet<string> _own = [];

    /// <summary>Finds each input's file, and reads it once so that a fault shows before any work is done.</summary>
    /// <exception cref="TextException">An expected file cannot be read, or is not JSON.</exception>
    public ExpectedFiles(IEnumerable<string> folders, IReadOnlyList<InputFile> inputs)
    {
        foreach (string folder in folders)
        {
            Pair(folder, inputs);
        }

        foreach (InputFile file in _files.Values)
        {
            Read(file);
        }
    }

    /// <summary>The folders that have a file for some input.</summary>
    public HashSet<string> UsedFolders { get; } = [];

    /// <exception cref="TextException">It cannot be read, or is not JSON.</exception>
    public static JsonElement Read(InputFile file)
    {
        string text = TextDecoder.Decode(file.ReadBytes(), file.Name, legacyEncoding: null);
        try
        {
            // Written out again, since half of a surrogate pair fails only when it is read.
            return JsonText.Parse(JsonText.Write(JsonText.Parse(text)));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or ArgumentException)
        {
            string line = fault is JsonException { LineNumber: { } number } ? $":{number + 1}" : "";
            throw new TextException(
                $"{file.Name}{line}: This is not JSON. An expected file holds its document's right answer, as one "
                    + "JSON value."
            );
        }
    }

    /// <summary>The inputs without the expected files among them.</summary>
    /// <param name="inputs">Those that the files were found for.</param>
    /// <param name="strays">Gets the expected files among them that belong to no document.</param>
    public List<InputFile> Documents(IEnumerable<InputFile> inputs, out List<InputFile> strays)
    {
        HashSet<string> used = [.. _files.Values.Select(file => Path.GetFullPath(file.Path))];
        ILookup<bool, InputFile> isOwn = inputs.ToLookup(input =>
            _own.Contains(Path.GetFullPath(input.Path)) && !_files.ContainsKey(input.Name)
        );
        strays = [.. isOwn[true].Where(input => !used.Contains(Path.GetFullPath(input.Path)))];
        return [.. isOwn[false]];
    }

    /// <summary>Scores the documents that have a file, and gives the names of the others.</summary>
    /// <param name="documents">Each one's name with its answer, which is null where it failed.</param>
    /// <param name="score">Gets the verdicts.</param>
    public List<string> Score(IEnumerable<(string Source, string? Data)> documents, Score score)
    {
        List<string> unscored = [];
        foreach ((string source, string? data) in documents)
        {
            if (_files.TryGetValue(source, out InputFile? file))
            {
                score.Add(Judge.Compare(Read(file), data is null ? null : JsonText.Parse(data)));
            }
            else
            {
                unscored.Add(source);
            }
        }

        return unscored;
    }

    private static bool IsJson(string path) => path.EndsWith(Json, StringComparison.OrdinalIgnoreCase);

    private static string[] Steps(string path) =>
        Path.GetFullPath(path).Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries);

    private static InputFile[] List(string folder)
    {
        try
        {
            return [.. new InputWalker(path => !IsJson(path), _ => { }).Walk([folder])];
        }
        catch (TextException)
        {
            // It has none, which is no fault if a table has a column of the folder's name.
            return [];
        }
    }

    /// <summary>
    /// The file whose path within the folder is the longest ending of the document's own. A document that lies in the
    /// folder has its file beside it.
    /// </summary>
    private static InputFile? Find(InputFile document, string[] folder, Dictionary<string, InputFile> files)
    {
        string[] steps = Steps(document.Path);
        steps[^1] = Path.GetFileNameWithoutExtension(steps[^1]);
        IEnumerable<int> starts = steps.AsSpan(..^1).StartsWith(folder)
            ? [folder.Length]
            : Enumerable.Range(0, steps.Length);
        string[] endings = IsJson(document.Path) ? [ExpectedJson] : [ExpectedJson, Json];
        return starts
            .SelectMany(start => endings.Select(ending => string.Join('/', steps[start..]) + ending))
            .Select(path => files.GetValueOrDefault(path))
            .FirstOrDefault(file => file is not null);
    }

    private void Pair(string folder, IReadOnlyList<InputFile> inputs)
    {
        InputFile[] listed = List(folder);
        Dictionary<string, InputFile> files = new(StringComparer.OrdinalIgnoreCase);
        foreach (InputFile file in listed)
        {
            files.TryAdd(file.InnerPath, file);
        }

        string[] steps = Steps(folder);
        ILookup<InputFile?, InputFile> claims = inputs
            .Where(input => input.Path != InputFile.StdinPath)
            .ToLookup(input => Find(input, steps, files));
        foreach (IGrouping<InputFile?, InputFile> claim in claims.Where(claim => claim.Key is not null))
        {
            // Of namesakes in several folders it is the outermost one's. Where that leaves several, it is nobody's.
            InputFile[] outermost =
            [
                .. claim
                    .Where(input => !IsJson(input.Path) || claim.All(other => IsJson(other.Path)))
                    .GroupBy(input => Steps(input.Path).Length)
                    .MinBy(level => level.Key)!,
            ];
            if (outermost.DistinctBy(input => Path.GetDirectoryName(Path.GetFullPath(input.Path))).Count() == 1)
            {
                Array.ForEach(outermost, input => _files.TryAdd(input.Name, claim.Key!));
                UsedFolders.Add(folder);
            }
        }

        if (UsedFolders.Contains(folder))
        {
            _own.UnionWith(listed.Where(file => IsJson(file.Path)).Select(file => Path.GetFullPath(file.Path)));
        }
    }
}
