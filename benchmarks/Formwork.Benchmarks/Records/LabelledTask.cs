using System.Text.Json;
using Formwork.Documents;
using Formwork.Extraction.Records;
using Formwork.Text;

namespace Formwork.Benchmarks.Records;

/// <summary>Records with their right answers, and what is asked of them.</summary>
/// <param name="Name">Its name in the tables.</param>
/// <param name="Instruction">What the model is told, or null for what <c>extract</c> says by itself.</param>
/// <param name="SchemaPath">The schema's file.</param>
/// <param name="Records">Those that are scored.</param>
/// <param name="All">The whole set that they were chosen from.</param>
internal sealed record LabelledTask(
    string Name,
    string? Instruction,
    string SchemaPath,
    IReadOnlyList<LabelledRecord> Records,
    IReadOnlyList<LabelledRecord> All
)
{
    /// <summary>Whether the records are long, and so are answered and timed one at a time.</summary>
    public bool IsOfDocuments { get; init; }

    /// <summary>Those of the set that are not scored in this run, even where it goes a record at a time.</summary>
    public IReadOnlyList<LabelledRecord> Unscored { get; } = [.. All.ExceptBy(Records.Select(IdOf), IdOf)];

    public string Schema => File.ReadAllText(SchemaPath);

    private static string IdOf(LabelledRecord record) => record.Id;
}

/// <summary>A text or a file, with its right answer.</summary>
internal sealed class LabelledRecord(string id, JsonElement expected)
{
    private Document? _document;

    public string Id => id;

    public JsonElement Expected => expected;

    public string? Text { get; init; }

    public string? Path { get; init; }

    /// <summary>The text that <c>extract</c> reads from it, for the engines that read no files.</summary>
    public async Task<Document> ReadAsync()
    {
        using var reader = new RecordReader(new ReadOptions());
        try
        {
            var record = new Record("", "", Path ?? Id, Id) { Text = Text };
            return _document ??= await reader.ReadAsync(record, CancellationToken.None);
        }
        catch (TextException fault)
        {
            throw new UsageException(fault.Message);
        }
    }
}
