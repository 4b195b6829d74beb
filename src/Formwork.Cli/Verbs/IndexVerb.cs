using System.CommandLine;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;
using Formwork.Grounding;

namespace Formwork.Cli.Verbs;

internal sealed class IndexVerb : Verb
{
    /// <summary>A folder of photographs should not bury the summary.</summary>
    private const int MaxNamedSkips = 50;

    private readonly Argument<string[]> paths = new("PATH")
    {
        Description = "Documents, or folders of them.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> index = Flag.Text(
        "--index",
        "FILE",
        $"The index to make or update. Default: FORMWORK_INDEX, or ./{GroundingFlags.DefaultIndex}."
    );
    private readonly EncodingFlag encoding;
    private readonly EmbeddingFlag embedding;

    public IndexVerb()
        : base("index", "Make files searchable. Run again, it reads only what has changed, and drops what is gone.")
    {
        Add(paths);
        Add(index);
        encoding = new EncodingFlag(this);
        embedding = new EmbeddingFlag(
            this,
            "to give each passage a vector, so that searches find it by its meaning too"
        );
    }

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        string path = line.GetValue(index) ?? GroundingFlags.IndexFromEnvironment ?? GroundingFlags.DefaultIndex;
        using Embeddings.IEmbedder? embedder = embedding.Opener(line)?.Invoke();
        IndexReport report = await Task.Run(
            () =>
                IndexWriter.Update(path, line.GetRequiredValue(paths), encoding.Read(line), ShowProgress, cancellation),
            cancellation
        );
        if (embedder is not null)
        {
            int count = await IndexVectors.FillAsync(
                path,
                embedder,
                done => ShowStatus($"{Count(done, "vector")} so far"),
                cancellation
            );
            Diagnostics.Note($"{embedder.Name} gave vectors to {Count(count, "passage")}.");
        }

        ShowStatus("");
        report.Skipped.Take(MaxNamedSkips).ToList().ForEach(Diagnostics.Note);
        if (report.Skipped.Count > MaxNamedSkips)
        {
            Diagnostics.Note($"Skipped {report.Skipped.Count - MaxNamedSkips} more.");
        }

        report.Warnings.ForEach(Diagnostics.Warning);
        report.Failed.ForEach(Diagnostics.Warning);
        Output.WriteLine(
            $"{report.Added} added, {report.Updated} updated, {report.Unchanged} unchanged, {report.Removed} "
                + $"removed, {report.Skipped.Count} skipped, "
                + $"{report.Failed.Count} failed. "
                + $"{path} has {Count(report.Passages, "passage")} from {Count(report.Files, "file")}."
        );
        return report switch
        {
            { Failed.Count: > 0 } => throw new CommandException(
                $"{Count(report.Failed.Count, "file")} could not be read. The others are indexed."
            ),
            { Added: 0, Updated: 0, Unchanged: 0, Removed: 0 } => throw new CommandException(
                "There was nothing to index. Name documents, or folders that have some."
            ),
            _ => ExitCode.Success,
        };
    }

    private static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static void ShowProgress(IndexReport report) =>
        ShowStatus($"{Count(report.Added + report.Updated + report.Unchanged, "file")} so far");

    private static void ShowStatus(string line)
    {
        if (!Console.IsErrorRedirected)
        {
            Diagnostics.Status(line);
        }
    }
}
