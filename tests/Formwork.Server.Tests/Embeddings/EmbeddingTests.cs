using System.Text.Json;
using Formwork.Embeddings;
using Formwork.Grounding;
using Formwork.Library.Opening;
using Microsoft.Extensions.AI;

namespace Formwork.Server.Tests;

/// <summary>A real embedding model, against llama-server's own vectors.</summary>
public sealed class EmbeddingTests : ServerTest
{
    private const string Embeddings = "/v1/embeddings";

    private static string ModelPath => Prerequisites.Shared("embedding-model/minilm-l6-v2.gguf");

    private static (string Text, float[] Vector)[] Reference =>
        [
            .. File.ReadLines(Prerequisites.Shared("embedding-model/reference.jsonl"))
                .Select(line => JsonNode.Parse(line)!)
                .Select(line => ((string)line["text"]!, line["embedding"].Deserialize<float[]>()!)),
        ];

    [Fact]
    public async Task EveryRoute_GivesTheReferenceVectors()
    {
        Caller caller = await StartEmbeddingAsync();
        string List(Func<string, string> item) => string.Join(',', Reference.Select(each => item($"'{each.Text}'")));
        (string Path, string Body, string List, string Field)[] routes =
        [
            (Embeddings, $"{{model: 'text-embedding-3-small', input: [{List(text => text)}]}}", "data", "embedding"),
            (
                "/v1beta/models/gemini-embedding-001:batchEmbedContents",
                $"{{requests: [{List(text => $"{{content: {{parts: {{text: {text}}}}}}}")}]}}",
                "embeddings",
                "values"
            ),
            (
                "/v1/publishers/google/models/text-embedding-005:predict",
                $"{{instances: [{List(text => $"{{content: {text}}}")}]}}",
                "predictions",
                "embeddings.values"
            ),
        ];

        foreach ((string path, string body, string list, string field) in routes)
        {
            AssertAreReference(
                Reply
                    .ListAt((await caller.PostAsync(path, body)).Ok().Chunks[0], list)
                    .Select(item => Reply.Node(item, field).Deserialize<float[]>()!)
            );
        }
    }

    [Fact]
    public async Task Library_GivesTheReferenceVectors()
    {
        using FormworkEmbeddingGenerator generator = await FormworkEmbeddingGenerator.OpenAsync(
            ModelPath,
            cancellationToken: Cancellation
        );

        GeneratedEmbeddings<Embedding<float>> found = await generator.GenerateAsync(
            Reference.Select(each => each.Text),
            cancellationToken: Cancellation
        );

        AssertAreReference(found.Select(each => each.Vector.ToArray()));
        await Assert.ThrowsAsync<FormworkException>(() =>
            FormworkEmbeddingGenerator.OpenAsync(
                Prerequisites.Shared("hollow-models/hollow-qwen3.gguf"),
                cancellationToken: Cancellation
            )
        );
    }

    [Fact]
    public async Task OddInput_IsReadWholeOrRefusedByName()
    {
        Caller caller = await StartEmbeddingAsync();
        Task<Reply> EmbedAsync(string fields) => caller.PostAsync(Embeddings, $"{{model: 'minilm-l6-v2', {fields}}}");

        // These are OpenAI's tokens of "hello world".
        Assert.Equal(
            (await EmbedAsync("input: 'hello world'")).Ok()["data"],
            (await EmbedAsync("input: [[15339, 1917]]")).Ok()["data"]
        );
        Assert.Contains(
            "mean of 2 pieces",
            (await EmbedAsync($"input: '{string.Concat(Enumerable.Repeat("bees ", 700))}'")).Ok().Warnings
        );
        Assert.Contains("Text 1 is empty", (await EmbedAsync("input: ['a', '']")).Error(400));
        Assert.Contains("1 to 384 dimensions", (await EmbedAsync("input: 'a', dimensions: 385")).Error(400));
    }

    [Fact]
    public async Task ReleasedIndexWithVectors_FindsAPassageThatHasNoneOfTheQuestionsWords()
    {
        string path = Path.Combine(Options.DataFolder, "notes.index");
        File.Copy(Released.PathOf("notes.index"), path);
        using IEmbedder model = ModelOpener.OpenEmbedder(ModelPath, new(), Cancellation);
        var source = new IndexSource(path, model);
        const string Question = "Where is grain turned into flour?";

        Assert.Empty(await source.SearchAsync(Question, 5, Cancellation));
        Assert.Contains("by words alone", source.FindShortfall());
        Assert.Equal(2, await IndexVectors.FillAsync(path, model, _ => { }, Cancellation));
        Assert.Equal(0, await IndexVectors.FillAsync(path, model, _ => { }, Cancellation));
        Assert.Contains("barley", (await source.SearchAsync(Question, 5, Cancellation))[0].Text);
        Assert.Null(source.FindShortfall());
    }

    private static void AssertAreReference(IEnumerable<float[]> vectors) =>
        Assert.Equal(Reference.Select(each => each.Vector), vectors, (left, right) =>
            left.Zip(right, (one, other) => one * other).Sum() > 0.999
        );

    private Task<Caller> StartEmbeddingAsync()
    {
        string path = ModelPath;
        Sources = Sources with { OpenEmbedder = () => ModelOpener.OpenEmbedder(path, new(), Cancellation) };
        return StartAsync();
    }
}
