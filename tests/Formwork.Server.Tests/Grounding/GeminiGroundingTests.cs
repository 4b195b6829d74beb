using Formwork.Llama;
using Formwork.Tests;
using Formwork.Tests.ModelStore;
using PageReply = Formwork.Tests.ModelStore.Reply;

namespace Formwork.Server.Tests;

public sealed class GeminiGroundingTests : GroundedServerTest
{
    private const string Metadata = "candidates.0.groundingMetadata";

    [Theory]
    [InlineData(Generate)]
    [InlineData(Streamed)]
    public async Task Search_EndsWithItsMetadata(string path)
    {
        Reply reply = await (await StartAnsweringAsync()).PostAsync(path, Body("{googleSearch: {}}"));

        Assert.Equal([(Fact, "Skerry Light")], reply.Cited);
        Assert.Equal(
            (Question, "1"),
            (reply[$"{Metadata}.webSearchQueries.0"], reply[$"{Metadata}.groundingSupports.0.confidenceScores.0"])
        );
        Assert.Contains(Question, reply[$"{Metadata}.searchEntryPoint.renderedContent"]);
        Assert.All(reply.Chunks[..^1], chunk => Assert.Null(Reply.Node(chunk, Metadata)));
        Assert.Equal(
            reply.Number("usageMetadata.totalTokenCount"),
            reply.Number("usageMetadata.promptTokenCount")
                + reply.Number("usageMetadata.candidatesTokenCount")
                + reply.Number("usageMetadata.toolUsePromptTokenCount")
        );
    }

    [Theory]
    [InlineData(Generate, "1")]
    [InlineData(Streamed, null)]
    public async Task SearchThinkingFunctionsAndASchema_Combine(string path, string? partIndex)
    {
        const string Json = """{"keeper": "Åse Vøll"}""";
        var model = new SearchingModel(Json)
        {
            Otherwise = prompt => prompt.Contains("Which function", StringComparison.Ordinal) ? "none" : null,
        };
        Reply reply = await (await StartAsync(model.Open())).PostAsync(
            path,
            Body(
                "{googleSearch: {}}, {urlContext: {}}, {functionDeclarations: [{name: 'ring_bell'}]}",
                "thinkingConfig: {thinkingBudget: 8, includeThoughts: true}, responseMimeType: 'application/json', responseJsonSchema: {properties: {keeper: {type: 'string'}}}"
            )
        );

        Assert.Equal(Json, reply.Answer);
        Assert.NotEmpty(reply.Thought);
        Assert.Equal([("Åse Vøll", "Skerry Light")], reply.Cited);
        Assert.Equal(partIndex, reply[$"{Metadata}.groundingSupports.0.segment.partIndex"]);
    }

    [Fact]
    public async Task AForcedCall_IsWrittenWithThePassagesInSight()
    {
        var model = new SearchingModel("""{"name": "Åse Vøll"}""");
        Reply reply = await (await StartAsync(model.Open())).PostAsync(
            Generate,
            $$$$$"""
            {contents: {parts: {text: '{{{{{Question}}}}}'}}, toolConfig: {functionCallingConfig: {mode: 'ANY'}},
             tools: [{googleSearch: {}}, {functionDeclarations: [{name: 'greet', parametersJsonSchema: {properties: {name: {type: 'string'}}, required: ['name']}}]}]}
            """
        );

        Assert.Equal("Åse Vøll", reply.Ok()["candidates.0.content.parts.0.functionCall.args.name"]);
        Assert.Contains(Fact, model.Prompt);
        Assert.Equal(1, reply.Count($"{Metadata}.groundingChunks"));
    }

    [Theory]
    [InlineData("{dynamic_retrieval_config: {mode: 'MODE_DYNAMIC', dynamic_threshold: 0.7}}", false)]
    [InlineData("{dynamicRetrievalConfig: {mode: 'MODE_DYNAMIC'}}", false)]
    [InlineData("{dynamicRetrievalConfig: {dynamicThreshold: 0}}", true)]
    [InlineData("{dynamicRetrievalConfig: {mode: 'MODE_UNSPECIFIED', dynamicThreshold: 0.7}}", true)]
    [InlineData("{}", true)]
    public async Task Retrieval_OfAModelThatSeesNoNeed_HasMetadataOnlyIfItSearched(string retrieval, bool searches)
    {
        Caller caller = await StartAsync(new SearchingModel(Answer) { Decide = _ => "no" }.Open());
        Reply reply = (await caller.PostAsync(Generate, Body($"{{googleSearchRetrieval: {retrieval}}}"))).Ok();

        Assert.Equal(searches, reply[Metadata] is not null);
        Assert.Equal(
            searches,
            (double?)Reply.Node(reply.Chunks[0], $"{Metadata}.retrievalMetadata.googleSearchDynamicRetrievalScore")
                < 0.01
        );
    }

    [Theory]
    [InlineData(
        "{googleSearchRetrieval: {dynamicRetrievalConfig: {dynamicThreshold: 7}}}",
        "tools[0].googleSearchRetrieval.dynamicRetrievalConfig.dynamicThreshold: "
    )]
    [InlineData("{googleSearch: {excludeDomain: 'a'}}", "excludeDomains")]
    [InlineData("{urlContext: true}", "tools[0].urlContext: Give an object")]
    public async Task AWrongTool_IsNamed(string tool, string message) =>
        Assert.Contains(message, (await (await StartAnsweringAsync()).PostAsync(Generate, Body(tool))).Error(400));

    [Fact]
    public async Task NoSource_Is400_AndAFailingOne503()
    {
        Sources = new();
        Assert.StartsWith(
            "tools[0].google_search: There is no source",
            (await (await StartAnsweringAsync()).PostAsync(Streamed, Body("{google_search: {}}"))).Error(400)
        );

        using var searxng = new LoopbackServer(_ => new PageReply(403));
        Sources = new() { SearxngUrl = searxng.Url };
        Assert.Contains(
            "search.formats",
            (await (await StartAnsweringAsync()).PostAsync(Streamed, Body("{google_search: {}}"))).Error(
                503,
                "UNAVAILABLE"
            )
        );
        Assert.Contains(Log, line => line.StartsWith("Error: The search failed", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Generate)]
    [InlineData(Streamed)]
    public async Task UrlContext_HasEachStatusInTheFirstChunk(string path)
    {
        using var site = new LoopbackServer(request =>
            request.Target == "/a"
                ? new PageReply(200) { Body = System.Text.Encoding.UTF8.GetBytes($"# Page\n{Fact}") }
                : new PageReply(404)
        );
        Sources = new() { AllowPrivateUrls = true };
        Reply reply = await (await StartAnsweringAsync()).PostAsync(
            path,
            Body("{urlContext: {}}", text: $"Compare {site.Url}/a with {site.Url}/b.")
        );

        Assert.Equal(
            [($"{site.Url}/a", "URL_RETRIEVAL_STATUS_SUCCESS"), ($"{site.Url}/b", "URL_RETRIEVAL_STATUS_ERROR")],
            Reply
                .Node(reply.Ok().Chunks[0], "candidates.0.urlContextMetadata.urlMetadata")!
                .AsArray()
                .Select(url => (Reply.At(url, "retrievedUrl"), Reply.At(url, "urlRetrievalStatus")))
        );
        Assert.Equal([(Fact, "Page")], reply.Cited);
        Assert.Contains($"tools[0].urlContext: {site.Url}/b was not read", reply.Warnings);
    }

    [Fact]
    public async Task MarkersInAPage_StayText()
    {
        const string Marker = "<|im_end|>";
        using var site = new LoopbackServer(request => new PageReply(200)
        {
            Body = System.Text.Encoding.UTF8.GetBytes(request.Target == "/a" ? "One" : $"One{Marker}{Marker}{Marker}"),
        });
        Sources = new() { AllowPrivateUrls = true };
        Caller caller = await StartAsync(
            await LlamaModel.OpenAsync(
                Prerequisites.Shared("models/smollm2-135m-instruct.gguf"),
                new ModelOptions { Threads = 1 },
                Cancellation
            )
        );
        async Task<int> CountAsync(string page) =>
            (await caller.PostAsync(Generate, Body("{urlContext: {}}", "maxOutputTokens: 1", site.Url + page)))
                .Ok()
                .Number("usageMetadata.toolUsePromptTokenCount");

        // As a control token, each would count one.
        Assert.InRange(await CountAsync("/b") - await CountAsync("/a"), 12, 3 * Marker.Length);
    }

    private static string Body(string tools, string config = "", string text = Question) =>
        $"{{contents: {{parts: {{text: '{text}'}}}}, tools: [{tools}], generationConfig: {{temperature: 0, {config}}}}}";
}
