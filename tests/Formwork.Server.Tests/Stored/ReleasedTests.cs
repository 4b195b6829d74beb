namespace Formwork.Server.Tests;

/// <summary>What the released server stored and handed out, and the routes that it had.</summary>
public sealed class ReleasedTests : ServerTest
{
    private static readonly JsonNode Interactions = JsonNode.Parse(
        File.ReadAllText(Released.PathOf("interactions.json"))
    )!;

    public ReleasedTests()
    {
        Released.Copy("server", Options.DataFolder);
        Options = Options with { ApiKeys = ["released"] };
    }

    [Theory]
    [InlineData("document")]
    [InlineData("picture")]
    [InlineData("call")]
    [InlineData("result")]
    [InlineData("lookups")]
    public async Task Interaction_HasAllThatItHad(string name)
    {
        Caller caller = await StartAsync();
        string path = $"{InteractionsPath}/{Interactions[name]!["whole"]!["id"]}";
        Reply stream = (await caller.GetAsync($"{path}?stream=true")).Ok();
        JsonNode[] then = (stream with { Body = (string)Interactions[name]!["stream"]! }).Chunks;

        AssertHolds(Interactions[name]!["whole"], (await caller.GetAsync($"{path}?include_input=true")).Ok().Chunks[0]);
        Assert.Equal(then.Length, stream.Chunks.Length);
        Assert.All(then.Zip(stream.Chunks), pair => AssertHolds(pair.First, pair.Second));
    }

    [Fact]
    public async Task Conversation_GoesOnWithItsFile()
    {
        Caller caller = await StartWritingAsync("Yes.");

        Reply reply = await caller.PostAsync(
            InteractionsPath,
            $$"""{model: 'scripted', previous_interaction_id: '{{Interactions["result"]!["whole"]!["id"]}}', input: {type: 'document', uri: 'files/notes'} }"""
        );

        Assert.Equal("Yes.", reply.Answer);
        Assert.Matches(
            @"(?s)How cold is Tromsø\?.+weather.+returned: 2 degrees.+It is 2 degrees\..+Zoë keeps bees\.",
            Prompt
        );
    }

    [Fact]
    public void Signature_GivesItsThoughtBack() =>
        Assert.Equal(
            "I need the weather in Tromsø.",
            Thinking.ThoughtSignature.Read(
                Convert.FromBase64String(File.ReadAllText(Released.PathOf("thought-signature.txt")))
            )
        );

    [Fact]
    public async Task Index_IsSearched()
    {
        Sources = Sources with { IndexPath = Path.Combine(Options.DataFolder, "notes.index"), AlwaysSearch = true };
        File.Copy(Released.PathOf("notes.index"), Sources.IndexPath);
        Caller caller = await StartWritingAsync("Åse Vøll keeps the lighthouse.");

        Reply reply = await caller.PostAsync(
            Generate,
            "{contents: {parts: {text: 'Who keeps the lighthouse?'}}, tools: [{googleSearch: {}}]}"
        );

        Assert.Equal([("Åse Vøll keeps the lighthouse.", "Skerry Light")], reply.Cited);
    }

    [Fact]
    public async Task EveryRoute_IsStillServed()
    {
        Caller caller = await StartAsync();
        foreach (string[] route in File.ReadLines(Released.PathOf("routes.txt")).Select(line => line.Split(' ')))
        {
            Reply reply = await caller.SendAsync(route[0], route[1], body: null);

            Assert.False(
                reply.Status is 405 or >= 500
                    || reply.Body.Contains("There is no route", StringComparison.Ordinal)
                    || reply.Body.Contains($"({route[0]} {route[1]})", StringComparison.Ordinal),
                $"{route[0]} {route[1]}: {reply.Body}"
            );
        }
    }

    /// <summary>A later release may add fields to an object, and change nothing else.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now)
    {
        switch (then)
        {
            case JsonObject fields:
                Assert.All(fields, field => AssertHolds(field.Value, now![field.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, now!.AsArray().Count);
                Assert.All(items, (item, index) => AssertHolds(item, now[index]));
                break;
            default:
                Assert.Equal(then?.ToString(), now?.ToString());
                break;
        }
    }
}
