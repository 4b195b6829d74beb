using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Benchmarks.Records;

/// <summary>Which records of which tasks a run scores.</summary>
internal sealed class TaskChoice(Arguments arguments)
{
    private const string Scans = "scans";
    private const string Documents = "documents";

    private readonly string[] _names = arguments.List("--tasks") ?? ["venues", "intents", "receipts", Scans, Documents];
    private readonly int _skip = arguments.Number("--skip", 0, least: 0);
    private readonly int _count = arguments.Number("--count", int.MaxValue);
    private readonly string[]? _documents = arguments.List("--documents");
    private readonly string[] _excepted = arguments.List("--except") ?? [];

    public LabelledTask[] Read() =>
        [
            .. _names.SelectMany(name =>
                name switch
                {
                    Scans => ReadScans(SharedFolder.Find("data/tasks/receipts")),
                    Documents => ReadDocuments(SharedFolder.Find("data/documents")),
                    _ when !Directory.Exists(name) => [ReadTexts(SharedFolder.Find($"data/tasks/{name}"))],
                    _ when File.Exists(Path.Combine(name, "records.jsonl")) => [ReadTexts(name)],
                    _ => ReadDocuments(name),
                }
            ),
        ];

    private static bool IsNamed(LabelledRecord document, string name) =>
        document.Id == name || document.Id.Split('/').Contains(name);

    private static LabelledRecord[] ReadKind(string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder, "*.pdf")
                .Order(StringComparer.Ordinal)
                .Select(path => new LabelledRecord(
                    $"{Path.GetFileName(folder)}/{Path.GetFileNameWithoutExtension(path)}",
                    JsonText.Parse(File.ReadAllText(Path.ChangeExtension(path, ".expected.json")))
                )
                {
                    Path = path,
                }),
        ];

    private LabelledRecord[] Choose(string task, IEnumerable<LabelledRecord> records) =>
        records.Skip(_skip).Take(_count).ToArray() is [_, ..] chosen
            ? chosen
            : throw new UsageException($"--skip {_skip} leaves no record of {task}.");

    private LabelledTask ReadTexts(string folder, Func<LabelledRecord, bool>? isWanted = null)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder));
        LabelledRecord[] all =
        [
            .. File.ReadLines(Path.Combine(folder, "records.jsonl"))
                .Select(line => JsonElement.Parse(line))
                .Select(line => new LabelledRecord(line.GetProperty("id").ToString(), line.GetProperty("expected"))
                {
                    Text = line.GetProperty("text").GetString(),
                }),
        ];
        return new(
            name,
            File.ReadAllText(Path.Combine(folder, "instruction.txt")).Trim(),
            Path.Combine(folder, "schema.json"),
            Choose(isWanted is null ? name : Scans, all.Where(isWanted ?? (_ => true))),
            all
        );
    }

    /// <summary>The receipts that have a scan: as scans, and as their text.</summary>
    private LabelledTask[] ReadScans(string folder)
    {
        string ScanOf(LabelledRecord record) => Path.Combine(folder, Scans, $"{record.Id}.jpg");
        LabelledTask texts = ReadTexts(folder, record => File.Exists(ScanOf(record)));
        return
        [
            texts with
            {
                Name = "receipts as scans",
                Records =
                [
                    .. texts.Records.Select(text => new LabelledRecord(text.Id, text.Expected) { Path = ScanOf(text) }),
                ],
            },
            texts with
            {
                Name = "the same receipts as text",
            },
        ];
    }

    /// <summary>A task for each sub-folder, which is a kind of document.</summary>
    private LabelledTask[] ReadDocuments(string folder)
    {
        bool IsChosen(LabelledRecord document) =>
            _documents?.Any(name => IsNamed(document, name)) != false
            && !_excepted.Any(name => IsNamed(document, name));
        LabelledTask[] kinds =
        [
            .. Directory
                .EnumerateDirectories(folder)
                .Order(StringComparer.Ordinal)
                .Select(kind => (Folder: kind, All: ReadKind(kind)))
                .Select(kind => new LabelledTask(
                    Path.GetFileName(kind.Folder),
                    Instruction: null,
                    Path.Combine(kind.Folder, "schema.json"),
                    [.. kind.All.Where(IsChosen)],
                    kind.All
                )
                {
                    IsOfDocuments = true,
                }),
        ];
        string? unknown = _excepted
            .Concat(_documents ?? [])
            .FirstOrDefault(name => !kinds.SelectMany(kind => kind.All).Any(document => IsNamed(document, name)));
        return unknown is null
            ? Array.FindAll(kinds, kind => kind.Records.Count > 0)
            : throw new UsageException($"No document in {folder} is called {unknown}.");
    }
}
