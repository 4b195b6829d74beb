using Formwork.Sample;
using Formwork.Server.Models;

namespace Formwork.Server.Tests;

public sealed class AnswerTests : ServerTest
{
    private const string Abc =
        """{"type": "object", "properties": {"c": {"type": "integer"}, "a": {"type": "integer"}, "b": {"type": "integer"}}, "required": ["c", "b"]}""";
    private const string Json = "responseMimeType: 'application/json'";

    [Fact]
    public async Task EveryFormAndVersion_Answers()
    {
        Caller caller = await StartWritingAsync("Hi there.");
        string[] vertex =
        [
            "v1/publishers/google",
            "v1beta1/publishers/google",
            "v1/projects/p/locations/l/publishers/google",
            "v1beta1/projects/p/locations/l/publishers/google",
        ];
        foreach (string prefix in vertex.Concat(["v1", "v1beta", "v1alpha"]))
        {
            foreach (
                string method in (string[])
                    [
                        "generateContent",
                        "generateContent?alt=sse",
                        "streamGenerateContent",
                        "streamGenerateContent?alt=sse",
                    ]
            )
            {
                Reply reply = await caller.PostAsync($"/{prefix}/models/gemini-2.5-pro:{method}", Hello);

                Assert.Equal(
                    ("Hi there.", "scripted", "STOP"),
                    (reply.Answer, reply["modelVersion"], reply["candidates.0.finishReason"])
                );
                Assert.Equal(vertex.Contains(prefix) ? "2026-01-01T00:00:00.000Z" : null, reply["createTime"]);
                Assert.Equal(
                    reply["usageMetadata.promptTokenCount"],
                    (await caller.PostAsync($"/{prefix}/models/scripted:countTokens", Hello))["totalTokens"]
                );
                Assert.Equal(
                    reply.Number("usageMetadata.promptTokenCount") + reply.Number("usageMetadata.candidatesTokenCount"),
                    reply.Number("usageMetadata.totalTokenCount")
                );
            }
        }
    }

    [Fact]
    public async Task Stream_HasTextInEveryChunkAndEndsInTheLast()
    {
        Reply reply = await (await StartWritingAsync("Zoë\u2028rode 🚲 home.")).PostAsync(Streamed, Hello);

        Assert.Equal("Zoë\u2028rode 🚲 home.", reply.Answer);
        Assert.Matches("^(data: [^\r\n\u2028]+\r\n\r\n){5,}$", reply.Body);
        Assert.All(reply.Chunks, chunk => Assert.NotEmpty(Reply.At(chunk, "candidates.0.content.parts.0.text")!));
        Assert.All(reply.Chunks[..^1], chunk => Assert.Null(Reply.At(chunk, "candidates.0.finishReason")));
        Assert.Single(reply.Chunks.DistinctBy(chunk => Reply.At(chunk, "responseId")));
    }

    [Fact]
    public async Task StreamedCandidates_AreTheWholeOnes()
    {
        Caller caller = await StartAsync();
        string body = With(
            $"{Json}, responseJsonSchema: {Abc}, candidateCount: 3, seed: 5, responseLogprobs: true, logprobs: 2"
        );
        Reply whole = await caller.PostAsync(Generate, body);
        JsonNode?[] pieces =
        [
            .. (await caller.PostAsync(Streamed, body)).Chunks.SelectMany(chunk => chunk["candidates"]!.AsArray()),
        ];

        Assert.Equal(3, whole.Count("candidates"));
        foreach (int index in Enumerable.Range(0, 3))
        {
            JsonNode?[] own = [.. pieces.Where(piece => (int)piece!["index"]! == index)];
            string text = whole[$"candidates.{index}.content.parts.0.text"]!;
            Assert.Equal(text, string.Concat(own.Select(piece => Reply.At(piece, "content.parts.0.text"))));
            Assert.Equal(
                text,
                string.Concat(
                    own.SelectMany(piece => Reply.Node(piece, "logprobsResult.chosenCandidates")!.AsArray())
                        .Select(token => Reply.At(token, "token"))
                )
            );
            Assert.Equal(whole[$"candidates.{index}.avgLogprobs"]!, Reply.At(own[^1], "avgLogprobs"));
            Assert.Equal(
                whole.Count($"candidates.{index}.logprobsResult.chosenCandidates"),
                whole.Count($"candidates.{index}.logprobsResult.topCandidates")
            );
        }
    }

    [Theory]
    [InlineData("v1beta", $"{Json}, responseSchema: {Abc}", "abc")]
    [InlineData("v1/publishers/google", $"{Json}, responseSchema: {Abc}", "bca")]
    [InlineData("v1beta", $"{Json}, responseJsonSchema: {Abc}", "cab")]
    [InlineData("v1beta", $"responseFormat: {{text: {{mimeType: 'APPLICATION_JSON', schema: {Abc}}}}}", "cab")]
    [InlineData("v1beta", $"response_format: [{{text: {{mime_type: 'application/json', schema: {Abc}}}}}]", "cab")]
    public async Task KeyOrder_FollowsTheSchemaFieldAndTheForm(string prefix, string config, string order)
    {
        Reply reply = await (await StartAsync()).PostAsync($"/{prefix}/models/sample:generateContent", With(config));

        Assert.Equal(order, string.Concat(JsonNode.Parse(reply.Answer)!.AsObject().Select(field => field.Key)));
    }

    [Fact]
    public async Task Schema_CountsAsInputTokens()
    {
        Caller caller = await StartAsync();
        string body = With($"{Json}, responseSchema: {Abc}");
        int used = (await caller.PostAsync(Generate, body)).Number("usageMetadata.promptTokenCount");

        Assert.True(used > (await caller.PostAsync(Generate, Hello)).Number("usageMetadata.promptTokenCount"));
        Assert.Equal(
            used,
            (await caller.PostAsync("/v1beta/models/sample:countTokens", $"{{generateContentRequest: {body}}}")).Number(
                "totalTokens"
            )
        );
    }

    [Fact]
    public async Task Turns_ReachTheModelInOrderWithAStreamedAnswerRejoined()
    {
        Caller caller = await StartWritingAsync("Yes.");
        Reply reply = await caller.PostAsync(
            Generate,
            """
            {systemInstruction: {parts: {text: 'Be brief.'}}, contents: [
              {role: 'USER', parts: [{text: 'One'}, {text: 'two'}]},
              {role: 'model', parts: [{text: 'Musing', thought: true}, {text: 'Th'}]}, {role: 'model', parts: {text: 'ree'}},
              {parts: {text: 'Four'}}]}
            """
        );

        Assert.Matches("(?s)Be brief\\..*One\n\ntwo.*Three.*Four", Prompt);
        Assert.DoesNotContain("Musing", Prompt);
        Assert.DoesNotContain("Musing", Prompt);
    }

    [Fact]
    public async Task StopSequenceAndTokenLimit_EndText()
    {
        Caller caller = await StartWritingAsync("one two three four five six");
        Reply cut = await caller.PostAsync(Generate, With("maxOutputTokens: 2"));

        Assert.Equal("one two", (await caller.PostAsync(Generate, With("stopSequences: [' three']"))).Answer);
        Assert.Equal(
            ("MAX_TOKENS", "2"),
            (cut["candidates.0.finishReason"], cut["usageMetadata.candidatesTokenCount"])
        );
        Assert.Contains("limit of 2 tokens", cut["candidates.0.finishMessage"]);
    }

    [Theory]
    [InlineData(Streamed, "\r\n\r\n{\"error\":{\"code\":500,")]
    [InlineData("/v1/models/scripted:streamGenerateContent", ",\r\n{\"error\":{\"code\":500,")]
    public async Task ModelFailsInAStream_EndsItWithAnError(string path, string ending)
    {
        var model = new ScriptedModel(
            (_, written) => written.Length < 5 ? [(byte)'a'] : throw new ModelException("The model broke.")
        );

        Assert.Contains(ending, (await (await StartAsync(model.Open())).PostAsync(path, Hello)).Body);
        Assert.Contains(Log, line =>
            line.StartsWith("Error: The model failed: The model broke.", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Aliases_ChooseTheModelAndTheResponseNamesTheRealOne()
    {
        Caller caller = await StartAsync(SampleModel.Open(), new ServedModel("gemini-2.5-pro", Writing("Hi.").Open()));
        Reply page = await caller.GetAsync("/v1/models?pageSize=2");

        Assert.Equal(
            "scripted",
            (await caller.PostAsync("/v1/models/gemini-2.5-pro:generateContent", Hello))["modelVersion"]
        );
        Assert.Equal("sample", (await caller.PostAsync(Generate, Hello))["modelVersion"]);
        Assert.Contains(
            "Use sample, scripted, gemini-2.5-pro",
            (await caller.PostAsync("/v1/models/llama-3:generateContent", Hello)).Error(404, "NOT_FOUND")
        );
        Assert.Equal((2, 3), (page.Count("models"), page.Count("data")));
        Assert.Equal(
            "models/gemini-2.5-pro",
            (await caller.GetAsync($"/v1beta/models?page_token={page["nextPageToken"]}"))["models.0.name"]
        );
        Assert.Equal("scripted", (await caller.GetAsync("/v1alpha/models/gemini-2.5-pro"))["baseModelId"]);
        Assert.Equal(
            "publishers/google/models/sample",
            (await caller.GetAsync("/v1beta1/publishers/google/models"))["publisherModels.0.name"]
        );
    }
}
