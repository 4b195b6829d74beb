using System.Text.Json;
using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Extraction.Outputs;
using Formwork.Extraction.Reading;
using Formwork.Extraction.Records;
using Formwork.Extraction.Reports;
using Formwork.Extraction.Running;
using Formwork.Extraction.Scoring;
using Microsoft.Data.Sqlite;

namespace Formwork.Extraction.Tests;

/// <summary>Runs jobs on the files of a folder of its own, into which their outputs go too.</summary>
public abstract class JobTest : IDisposable
{
    private protected const int InFlight = 4;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("formwork-");

    private protected Job Job { get; set; } =
        new(new JsonFormat("""{"type": "object", "properties": {"said": {"type": "string"}}}"""));

    private protected FakeModel? SecondModel { get; set; }

    private protected Shard Shard { get; set; } = Shard.Whole;

    private protected string[] LabelFields { get; set; } = [];

    private protected CancellationTokenSource Stopping { get; set; } = new();

    private protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        _folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected static FakeModel Echo() => new(text => JsonSerializer.Serialize(new { said = text }));

    private protected string At(string name) =>
        name.Contains("://", StringComparison.Ordinal) ? name : Path.Combine(_folder.FullName, name);

    private protected void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        File.WriteAllText(At(name), text);
    }

    private protected JsonElement[] Lines(string name) =>
        [.. File.ReadLines(At(name)).Select(line => JsonElement.Parse(line))];

    /// <summary>Each row of a query, with its values joined by bars.</summary>
    private protected string[] Query(string name, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={At(name)};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        using SqliteDataReader reader = command.ExecuteReader();
        return
        [
            .. reader
                .Cast<System.Data.IDataRecord>()
                .Select(row =>
                    string.Join(
                        '|',
                        Enumerable
                            .Range(0, row.FieldCount)
                            .Select(column => FormattableString.Invariant($"{row[column]}"))
                    )
                ),
        ];
    }

    private protected async Task<(Score Score, string Report)> RunAsync(
        string output,
        FakeModel model,
        params string[] inputs
    )
    {
        using var store = Store.Open(OutputFile.Of(At(output))!);
        store.Warn = Warnings.Add;
        store.Begin(JobStamp.Of(Job, model.Model.Name, Shard));
        var run = new Run(store, new Unobserved());
        run.List(
            new InputWalker(OwnFiles.Has, _ => { }).Walk([.. inputs.DefaultIfEmpty("").Select(At)]),
            new RecordSource(new TableOptions(new ReadOptions(), Job.TextFields, _ => { }), LabelFields, Shard, At(""))
            {
                CarriedFields = Job.CarriedFields,
            },
            Stopping.Token
        );
        using Asker asker = await EmployAsync(model);
        using Asker? second = SecondModel is null ? null : await EmployAsync(SecondModel);
        using var extractor = new Extractor(asker, new ReadOptions())
        {
            Escalation = second is null ? null : new Escalation(second, Escalation.DefaultBelow),
        };
        await run.WorkAsync(extractor, InFlight, Stopping.Token);
        return (Score.OfLabelled(run.Agenda.ReadLabelled()), HtmlReport.Write(store.Ledger, output));
    }

    private protected async Task<string> RefusalAsync(string output, FakeModel model) =>
        (await Assert.ThrowsAsync<ExtractionException>(() => RunAsync(output, model))).Message;

    private async Task<Asker> EmployAsync(FakeModel model) =>
        new(model, Job, await PartSplitter.CreateAsync(model, Job, Stopping.Token), InFlight);

    private sealed class Unobserved : IRunObserver
    {
        public void Listed(long records) { }

        public void Started(long records, long pending) { }

        public void Written(IReadOnlyList<Row> rows) { }
    }
}
