namespace Formwork.Server.Tests;

public sealed class ResponseTests : ServerTest
{
    private const string Responses = "/v1/responses";
    private const string Answer = "Tromsø is colder than Oslo. 🦔";

    [Fact]
    public async Task Stream_NumbersItsEventsAndEndsWithTheStoredResponse()
    {
        Caller caller = await StartWritingAsync(Answer);

        Reply stream = (
            await caller.PostAsync(Responses, "{model: 'gpt-5', input: 'Hello.', metadata: {a: 'b'}, stream: true}")
        ).Ok();
        Reply stored = (await caller.GetAsync($"{Responses}/{stream["response.id"]}")).Ok();

        Assert.Equal(
            Enumerable.Range(0, stream.Chunks.Length),
            stream.Chunks.Select(chunk => (int)chunk["sequence_number"]!)
        );
        Assert.Equal((Answer, "response.completed"), (Deltas(stream.Chunks), stream["type"]));
        Assert.Equal((Answer, "b"), (stored["output.0.content.0.text"], stored["metadata.a"]));
        Assert.True(JsonNode.DeepEquals(stream.Chunks[^1]["response"], stored.Chunks[0]));
    }

    [Fact]
    public async Task BackgroundStream_ResumesFromAnyEventWithNothingLostOrDoubled()
    {
        Caller caller = await StartWritingAsync(Answer);
        Reply live = await caller.PostAsync(
            Responses,
            "{model: 'gpt-5', input: 'Hello.', background: true, stream: true}"
        );

        foreach ((int index, JsonNode last) in live.Chunks.SkipLast(1).Index())
        {
            Reply rest = await caller.GetAsync(
                $"{Responses}/{live["response.id"]}?stream=true&starting_after={last["sequence_number"]}"
            );

            Assert.Equal(Answer, Deltas([.. live.Chunks.Take(index + 1), .. rest.Ok().Chunks]));
            Assert.Equal(live["sequence_number"], rest["sequence_number"]);
        }
    }

    [Fact]
    public async Task BackgroundResponse_CanBeCancelledAndDeleted()
    {
        Caller caller = await StartAsync(Endless().Open());
        string path =
            $"{Responses}/{(await caller.PostAsync(Responses, "{model: 'gpt-5', input: 'Hello.', background: true}")).Ok()["id"]}";

        Assert.Equal("in_progress", (await caller.GetAsync(path))["status"]);
        Assert.Equal("cancelled", (await caller.PostAsync($"{path}/cancel"))["status"]);
        Assert.Equal("true", (await caller.DeleteAsync(path))["deleted"]);
        (await caller.GetAsync(path)).Error(404, "NOT_FOUND");
    }

    [Fact]
    public async Task ItemsAndFiles_ReachTheModelForTheirOwnKeyAlone()
    {
        Options = Options with { ApiKeys = ["one", "two"] };
        Caller caller = await StartWritingAsync(Answer);
        Reply first = await caller.PostAsync(Responses, "{model: 'gpt-5', input: 'Hello.'}");
        string body = $$"""
            {model: 'gpt-5', input: [{role: 'user', content: 'Hello.'}, {type: 'item_reference', id: '{{first.Ok()[
                "output.0.id"
            ]}}'},
             {role: 'user', content: [{type: 'input_file', filename: 'a.txt', file_data: 'data:text/plain;base64,QmVlcy4='}]}]}
            """;

        (await caller.PostAsync(Responses, body)).Ok();

        Assert.Matches($@"(?s)Hello\..+{Answer}.+Bees\.", Prompt);
        (await caller.As("two").PostAsync(Responses, body)).Error(404, "NOT_FOUND");
        (await caller.GetAsync($"{InteractionsPath}/{first["id"]}")).Error(404, "NOT_FOUND");
    }

    [Fact]
    public async Task Search_IsAnItemAndItsCitationsCountCharacters()
    {
        IndexNotes("# Skerry Light\n\nÅse Vøll keeps the lighthouse.");
        Sources = Sources with { AlwaysSearch = true };
        Caller caller = await StartWritingAsync("Å, ø. Åse Vøll keeps the lighthouse.");

        Reply reply = await caller.PostAsync(
            Responses,
            "{model: 'gpt-5', input: 'Who keeps the lighthouse?', tools: [{type: 'web_search'}]}"
        );

        Assert.Equal(
            ("web_search_call", "Skerry Light", "6"),
            (
                reply.Ok()["output.0.type"],
                reply["output.1.content.0.annotations.0.title"],
                reply["output.1.content.0.annotations.0.start_index"]
            )
        );
    }

    [Theory]
    [InlineData(
        Responses,
        "{model: 'gpt-5', input: [{role: 'user', content: 'a'}, {role: 'assistant', own: 1, content: [{type: 'output_text', text: 'b', parsed: {}}]}, 'c'] #}"
    )]
    [InlineData(
        Chat,
        "{model: 'gpt-4o', messages: [{role: 'user', content: 'a'}, {role: 'assistant', content: 'b', provider_specific_fields: {}, annotations: [{}]}, {role: 'user', content: 'c'}] #}"
    )]
    [InlineData(
        Generate,
        "{contents: [{parts: {text: 'a', role: 'user'}}, {role: 'model', parts: {text: 'b', role: 'model', own: 1}}, {parts: {text: 'c'}}] #}"
    )]
    [InlineData(
        InteractionsPath,
        "{model: 'gemini-3', input: ['a', {type: 'model_output', own: 1, content: [{type: 'text', text: 'b', own: 1}]}, 'c'] #}"
    )]
    public async Task ExtraFields_ArePassedOverInHistoryButNotAmongOptions(string path, string body)
    {
        Caller caller = await StartWritingAsync(Answer);

        Assert.Equal("", (await caller.PostAsync(path, body.Replace("#", "", StringComparison.Ordinal))).Ok().Warnings);
        Assert.Matches("a\nb\nc$", Prompt);
        Assert.Contains(
            "Unknown field",
            (await caller.PostAsync(path, body.Replace("#", ", temprature: 0", StringComparison.Ordinal))).Error(400)
        );
    }

    private static string Deltas(JsonNode[] events) =>
        string.Concat(
            events
                .Where(each => (string?)each["type"] == "response.output_text.delta")
                .Select(each => (string?)each["delta"])
        );
}
