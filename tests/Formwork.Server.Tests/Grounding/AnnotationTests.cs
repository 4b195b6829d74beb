using Formwork.Tests.ModelStore;

namespace Formwork.Server.Tests;

/// <summary>Grounding on the routes that cite with annotations: Interactions and OpenAI's chat.</summary>
public sealed class AnnotationTests : GroundedServerTest
{
    [Fact]
    public async Task AnInteraction_HasItsLookupsAsSteps_AndIsStoredWithThem()
    {
        using var site = new LoopbackServer(_ => new Formwork.Tests.ModelStore.Reply(402));
        Sources = Sources with { AllowPrivateUrls = true };
        Caller caller = await StartAnsweringAsync();
        Reply reply = (
            await caller.PostAsync(
                InteractionsPath,
                $"{{model: 'gemini-2.5-flash', input: '{Question} {site.Url}/', tools: [{{type: 'google_search'}}, {{type: 'url_context'}}]}}"
            )
        ).Ok();

        Assert.Equal(
            ["google_search_call", "google_search_result", "url_context_call", "url_context_result", "model_output"],
            Enumerable.Range(0, reply.Count("steps")).Select(step => reply[$"steps.{step}.type"])
        );
        Assert.Equal((Question, reply["steps.0.id"]), (reply["steps.0.arguments.queries.0"], reply["steps.1.call_id"]));
        Assert.Equal(
            ($"{site.Url}/", "paywall"),
            (reply["steps.2.arguments.urls.0"], reply["steps.3.result.0.status"])
        );
        AssertCites(Reply.Node(reply.Chunks[0], "steps.4.content.0.annotations.0"), Start, End);
        Assert.Equal(reply.Body, (await caller.GetAsync($"{InteractionsPath}/{reply["id"]}")).Body);

        Assert.Equal(
            Answer,
            (await caller.PostAsync(InteractionsPath, Interacting($"previous_interaction_id: '{reply["id"]}'"))).Answer
        );
        Assert.Equal(
            Answer,
            (
                await caller.PostAsync(
                    InteractionsPath,
                    $"{{model: 'gemini-2.5-flash', input: ['{Question}', {reply["steps"]![1..^1]}, 'Sure?']}}"
                )
            ).Answer
        );
    }

    [Fact]
    public async Task AStreamedInteraction_CitesAfterItsText_AndResumesFromAnyEvent()
    {
        Caller caller = await StartAnsweringAsync();
        Reply live = await caller.PostAsync(
            InteractionsPath,
            $"{{model: 'gemini-2.5-flash', input: '{Question}', tools: {{type: 'google_search'}}, stream: true}}"
        );

        Assert.Equal((Answer, Question), (live.Answer, Reply.At(live.Chunks[2], "delta.arguments.queries.0")));
        AssertCites(Reply.Node(live.Chunks[^3], "delta.annotations.0"), Start, End);
        foreach (Index last in (Index[])[2, ^4, ^3])
        {
            Reply rest = await caller.GetAsync(
                $"{InteractionsPath}/{live["interaction.id"]}?stream=true&last_event_id={live.Chunks[last]["event_id"]}"
            );
            Assert.Equal(WithoutText(live.Chunks[last..][1..]), WithoutText(rest.Chunks));
        }
    }

    [Theory]
    [InlineData("false", "message")]
    [InlineData("true", "delta")]
    public async Task AChatCompletion_CitesInCharacters(string isStreamed, string field)
    {
        Reply reply = await (await StartAnsweringAsync()).PostAsync(
            Chat,
            $"{{model: 'gemini-2.5-flash', messages: [{{role: 'user', content: '{Question}'}}], web_search_options: {{}}, stream: {isStreamed}}}"
        );

        Assert.Equal(Answer, reply.Answer);
        AssertCites(Reply.Node(reply.Chunks[^1], $"choices.0.{field}.annotations.0.url_citation"), 8, 8 + Fact.Length);
    }

    private static IEnumerable<string> WithoutText(JsonNode[] events) =>
        events.Where(item => Reply.At(item, "delta.type") != "text").Select(item => item.ToJsonString());

    private static void AssertCites(JsonNode? citation, int start, int end) =>
        Assert.Equal(
            ($"{start}", $"{end}", "Skerry Light"),
            (Reply.At(citation, "start_index"), Reply.At(citation, "end_index"), Reply.At(citation, "title"))
        );
}
