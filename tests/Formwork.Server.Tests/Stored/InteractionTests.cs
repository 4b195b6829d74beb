namespace Formwork.Server.Tests;

public sealed class InteractionTests : ServerTest
{
    [Theory]
    [InlineData("'One'")]
    [InlineData("{type: 'text', text: 'One'}")]
    [InlineData("[{type: 'document', mime_type: 'text/plain', data: 'T25l'}]")]
    [InlineData("[{type: 'user_input', content: [{type: 'text', text: 'One'}]}]")]
    [InlineData("[{role: 'user', content: 'One'}]")]
    public async Task InputOfEveryShape_ReachesTheModel(string input)
    {
        Reply reply = await (await StartWritingAsync("Yes.")).PostAsync(
            "/v1beta1/projects/p/locations/l/interactions",
            $"{{model: 'gemini-2.5-flash', input: {input}}}"
        );

        Assert.Equal(("Yes.", "completed", "scripted"), (reply.Answer, reply["status"], reply["model"]));
        Assert.Equal(
            reply.Number("usage.total_tokens"),
            reply.Number("usage.total_input_tokens") + reply.Number("usage.total_output_tokens")
        );
        Assert.Contains("One", Prompt);
    }

    [Theory]
    [InlineData("response_format: {type: 'text', mime_type: 'application/json', schema: {const: 'a'}}", "\"a\"")]
    [InlineData("response_format: [{type: 'text', schema: {const: 'a'}}]", "\"a\"")]
    [InlineData("response_format: {type: 'string', const: 'a'}", "\"a\"")]
    [InlineData("response_format: {enum: ['a']}, response_mime_type: 'text/x.enum'", "a")]
    public async Task FormatOfEveryShape_IsEnforced(string fields, string answer) =>
        Assert.Equal(answer, (await (await StartAsync()).PostAsync(InteractionsPath, Interacting(fields))).Answer);

    [Theory]
    [InlineData("{input: 'a'}", "model: This field is required")]
    [InlineData("{model: 'sample'}", "input: This field is required")]
    [InlineData("{model: 'sample', input: 'a', background: true, store: false}", "background: ")]
    [InlineData(
        "{model: 'sample', input: 'a', generation_config: {max_output_tokens: 0}}",
        "generation_config.max_output_tokens: "
    )]
    [InlineData("{model: 'sample', input: [{type: 'image', data: ''}]}", "input[0]: Give either data with a mime_type")]
    [InlineData("{model: 'sample', input: 'a', response_format: {type: 'audio'}}", "audio output")]
    [InlineData("{agent: 'deep-research', input: 'a'}", "does not support agents")]
    public async Task BadRequest_IsRefusedWithItsPlace(string body, string expected) =>
        Assert.Contains(expected, (await (await StartAsync()).PostAsync(InteractionsPath, body)).Error(400));

    [Fact]
    public async Task PreviousInteraction_BringsBackTheTurnsAloneAcrossARestart()
    {
        Caller caller = await StartWritingAsync("Two");
        string file = await caller.UploadAsync("One");
        string first = (
            await caller.PostAsync(
                InteractionsPath,
                $"{{model: 'scripted', system_instruction: 'Be brief.', input: {{type: 'document', uri: '{file}'}}}}"
            )
        ).Ok()["id"]!;
        await caller.DeleteAsync($"/v1beta/{file}");
        await StopAsync();
        caller = await StartWritingAsync("Four");
        string second = (await ContinueAsync(caller, first, "Three")).Ok()["id"]!;
        (await ContinueAsync(caller, second, "Five")).Ok();

        Assert.Matches("(?s)One.+Two.+Three.+Four.+Five", Prompt);
        Assert.DoesNotContain("Be brief.", Prompt);
        Assert.Equal(
            "Three",
            (await caller.GetAsync($"{InteractionsPath}/{second}?include_input=true"))["input.0.content.0.text"]
        );
        (await caller.DeleteAsync($"{InteractionsPath}/{first}")).Ok();
        Assert.Contains(
            $"'{first}', which was deleted",
            (await ContinueAsync(caller, second, "Six")).Error(400, "FAILED_PRECONDITION")
        );
    }

    [Fact]
    public async Task Conversation_ExpiresOnlyAfterItsLastTurn()
    {
        Caller caller = await StartAsync();
        string first = (await caller.PostAsync(InteractionsPath, Interacting()))["id"]!;
        string unstored = (await caller.PostAsync(InteractionsPath, Interacting("store: false"))).Ok()["id"]!;
        (await caller.GetAsync($"{InteractionsPath}/{unstored}")).Error(404, "NOT_FOUND");

        Clock.Advance(TimeSpan.FromDays(54));
        (await ContinueAsync(caller, first, "More")).Ok();
        Clock.Advance(TimeSpan.FromDays(54));
        (await caller.GetAsync($"{InteractionsPath}/{first}")).Ok();
        Clock.Advance(TimeSpan.FromDays(1));
        Assert.Contains(
            "kept for 55 days",
            (await caller.GetAsync($"{InteractionsPath}/{first}")).Error(404, "NOT_FOUND")
        );
    }

    [Fact]
    public async Task Stream_CanBeTakenUpAfterAnyEvent()
    {
        Caller caller = await StartWritingAsync("A 🚲 ride.");
        Reply stream = await caller.PostAsync(InteractionsPath, Interacting("stream: true"));
        JsonNode[] events = stream.Chunks;

        Assert.Equal(
            ["interaction.created", "step.start", "step.delta", "step.stop", "interaction.completed"],
            events.Select(item => Reply.At(item, "event_type")).Distinct()
        );
        for (int seen = 1; seen < events.Length; seen++)
        {
            Reply rest = await caller.GetAsync(
                $"{InteractionsPath}/{stream["interaction.id"]}?stream=true&last_event_id={events[seen - 1]["event_id"]}"
            );
            Assert.Equal(
                "A 🚲 ride.",
                string.Concat(events[..seen].Select(item => Reply.At(item, "delta.text"))) + rest.Answer
            );
            Assert.Equal("completed", rest["interaction.status"]);
        }
    }

    [Fact]
    public async Task Background_OutlivesItsRequestAndCanBePolled()
    {
        ScriptedModel model = Writing("one two three four");
        model.Pause();
        Caller caller = await StartAsync(model.Open());
        Reply begun = await caller.PostAsync(
            InteractionsPath,
            Interacting("background: true, generation_config: {max_output_tokens: 2}")
        );
        string path = $"{InteractionsPath}/{begun["id"]}";

        Assert.Equal(("in_progress", "in_progress"), (begun["status"], (await caller.GetAsync(path))["status"]));
        Assert.Contains(
            "in_progress",
            (await ContinueAsync(caller, begun["id"]!, "More")).Error(400, "FAILED_PRECONDITION")
        );
        model.Resume();
        Reply followed = await caller.GetAsync($"{path}?stream=true");
        Reply ended = await caller.GetAsync(path);
        Assert.Equal((followed.Answer, "incomplete"), (ended.Answer, ended["status"]));
        Assert.Contains("limit of 2 tokens", ended["finish_message"]);
    }

    [Theory]
    [InlineData("POST", "/cancel", 200)]
    [InlineData("DELETE", "", 404)]
    public async Task CancelOrDelete_StopsTheModel(string method, string suffix, int statusAfter)
    {
        Caller caller = await StartAsync(Endless().Open(new ModelOptions { Parallel = 1 }));
        string path =
            $"{InteractionsPath}/{(await caller.PostAsync(InteractionsPath, Interacting("background: true")))["id"]}";
        (await caller.SendAsync(method, path + suffix, null)).Ok();
        Reply after = await caller.GetAsync(path);

        Assert.Equal((statusAfter, statusAfter == 200 ? "cancelled" : null), (after.Status, after["status"]));
        Assert.Equal(
            "a",
            (
                await caller
                    .PostAsync(Generate, With("maxOutputTokens: 1"))
                    .WaitAsync(TimeSpan.FromSeconds(30), Cancellation)
            ).Answer
        );
    }

    [Fact]
    public async Task ModelFails_IsAnErrorAndAFailedInteraction()
    {
        Caller caller = await StartAsync(
            new ScriptedModel((_, _) => throw new ModelException("The model broke.")).Open()
        );
        Reply stream = await caller.PostAsync(InteractionsPath, Interacting("stream: true"));

        Assert.Equal(
            "The model broke.",
            (await caller.PostAsync(InteractionsPath, Interacting())).Error(500, "INTERNAL")
        );
        Assert.Equal(("error", "The model broke."), (stream["event_type"], stream["error.message"]));
        Assert.Equal(
            "failed",
            (await caller.GetAsync($"{InteractionsPath}/{Reply.At(stream.Chunks[0], "interaction.id")}"))["status"]
        );
    }

    [Fact]
    public async Task SecondServerOnTheFolder_LeavesARunningInteractionAlone()
    {
        Caller writer = await StartAsync(Endless().Open());
        string path =
            $"{InteractionsPath}/{(await writer.PostAsync(InteractionsPath, Interacting("background: true")))["id"]}";
        Caller second = await StartAsync();

        Assert.Equal("in_progress", (await second.GetAsync(path))["status"]);
        Assert.Contains("Another server", (await second.PostAsync($"{path}/cancel")).Error(400, "FAILED_PRECONDITION"));
        await writer.PostAsync($"{path}/cancel");
        Assert.Equal("cancelled", (await second.GetAsync(path))["status"]);
    }

    private static Task<Reply> ContinueAsync(Caller caller, string id, string input) =>
        caller.PostAsync(
            InteractionsPath,
            $"{{model: 'gemini-2.5-flash', previous_interaction_id: '{id}', input: '{input}'}}"
        );
}
