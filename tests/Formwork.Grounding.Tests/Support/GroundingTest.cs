using System.Text;

namespace Formwork.Grounding.Tests;

/// <summary>Gives each test a folder of files and an index of its own. Every fact in these tests is invented.</summary>
public abstract class GroundingTest : IDisposable
{
    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("formwork-");

    protected GroundingTest() => Directory.CreateDirectory(Files);

    private protected string Files => Path.Combine(_root.FullName, "files");

    private protected string Index => Path.Combine(_root.FullName, "test.index");

    public void Dispose()
    {
        _root.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected static GenerationRequest Searching(string prompt, AnswerFormat? format = null) =>
        Request(prompt, format) with
        {
            Search = new SearchRequest(),
        };

    private protected static async Task<GenerationResponse> AskAsync(
        GroundingOptions options,
        SearchingModel model,
        GenerationRequest request
    )
    {
        using var sources = GroundingSources.Open(options);
        await using IGenerator generator = sources.Wrap(Pipeline.Around(model.Open()));
        return await generator.RespondAsync(request);
    }

    /// <summary>Indexes the files, and answers from them.</summary>
    private protected Task<GenerationResponse> AskAsync(SearchingModel model, GenerationRequest request)
    {
        Update();
        return AskAsync(new GroundingOptions { IndexPath = Index }, model, request);
    }

    private protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    private protected string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(Files, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    private protected IndexReport Update(params string[] paths) =>
        IndexWriter.Update(Index, paths is [] ? [Files] : paths, cancellationToken: Cancellation);

    private protected Task<IReadOnlyList<Passage>> SearchAsync(string query) =>
        new IndexSource(Index).SearchAsync(query, 10, Cancellation);
}
