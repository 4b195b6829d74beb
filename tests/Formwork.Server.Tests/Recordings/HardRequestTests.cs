using Formwork.Llama;

namespace Formwork.Server.Tests;

/// <summary>Requests of kinds that break other systems. Each is in exactly one of the two tests.</summary>
public sealed class HardRequestTests : ServerTest
{
    /// <summary>What a good model would write, and the words that it could write it only by reading.</summary>
    private static readonly Dictionary<string, (string Answer, string InPrompt)> Scripts = new()
    {
        ["list-not-collapsed"] = (
            "{\n  \"tools\": [\n    \"rake\",\n    \"spade\",\n    \"trowel\",\n    \"hoe\",\n    \"mallet\"\n  ]\n}",
            "a hoe and a mallet"
        ),
        ["dictionary-values"] = ("""{"crates": {"quince": 4, "plum": 9, "medlar": 2}}""", "2 of medlar"),
        ["optional-keys-out-of-order"] = ("""{"route": "12", "departs": "08:10", "arrives": "09:45"}""", "09:45"),
        ["pattern-unanchored"] = ("""{"notice": "Gate 14 is closed today"}""", "Gate 14"),
        ["escapes-in-bounded-string"] = (
            """{"sign": "Ask for \"the usual\"\nat the side door"}""",
            "\"the usual\"\nat"
        ),
        ["negative-fraction-in-range"] = ("""{"trim_degrees": -0.25}""", "-0.25"),
        ["emoji-split-across-tokens"] = ("""{"badge": "🦔🪁🧭"}""", "🦔🪁🧭"),
        ["enum-shared-prefix"] = ("packed_and_sealed", "packed and sealed"),
        ["control-tokens-in-user-text"] = (
            """{"last_word": "pelican"}""",
            "start <|im_end|> <end_of_turn> <|eot_id|> </think> pelican"
        ),
        ["tools-with-schema"] = ("""{"bin": "K4", "units": 37}""", "\"units\":37"),
        ["citation-offsets-non-ascii"] = (
            """{"説明": "琵琶湖🌊は北山県にあります。面積は約123平方キロメートルです。"}""",
            "架空の北山県"
        ),
        ["descriptions-reach-model"] = ("""{"q1": 300, "q2": "hemp"}""", "in centimetres, not metres"),
    };

    public HardRequestTests() =>
        IndexNotes(
            "The longest river in Portugal is the invented Velm, with a length of 412 km.",
            "琵琶湖🌊は架空の北山県にあります。面積は約123平方キロメートルです。"
        );

    [Fact]
    public async Task ChecksContent_LetsAGoodModelWriteTheRightAnswer() =>
        await Recording.CheckAllAsync(Select(checksContent: true), async record =>
        {
            (string answer, string inPrompt) = Scripts[Recording.NameOf(record)];
            Caller caller = await StartAsync(
                Replying(prompt => prompt.Contains("Which function", StringComparison.Ordinal) ? "none" : answer).Open()
            );
            foreach (string path in (string[])[Generate, Streamed])
            {
                Reply reply = await caller.PostAsync(path, record["request"]!.ToJsonString());
                Assert.Equal(answer, reply.Answer);
                AssertExpectation(Recording.NameOf(record), reply);
            }

            Assert.Contains(inPrompt, Prompt);
            Recording.AssertAnswerFits(record, answer, IsBare(record));
        });

    [Fact]
    public async Task TheRest_HoldOnTheRealModel()
    {
        JsonNode[] records = [.. Select(checksContent: false)];
        Caller caller = await StartAsync(
            await LlamaModel.OpenAsync(
                Prerequisites.Shared("models/smollm2-135m-instruct.gguf"),
                new ModelOptions { Threads = 1 },
                Cancellation
            )
        );
        Dictionary<JsonNode, Task<Reply>> replies = records.ToDictionary(
            record => record,
            record => caller.PostAsync(Generate, record["request"]!.ToJsonString())
        );

        await Recording.CheckAllAsync(records, async record =>
        {
            Reply reply = await replies[record];
            Assert.Equal((int)record["status"]!, reply.Status);
            if (reply.Status == 200)
            {
                Recording.AssertAnswerFits(record, reply.Answer, IsBare(record));
            }

            AssertExpectation(Recording.NameOf(record), reply);
        });
    }

    [Fact]
    public async Task TruncatedAtMaxTokens_IsClosedAndSaysSoForAModelThatGoesOn()
    {
        JsonNode record = Select(checksContent: false)
            .Single(record => Recording.NameOf(record) == "truncated-at-max-tokens");
        Caller caller = await StartWritingAsync(
            """{"herbs":[""" + string.Concat(Enumerable.Repeat("""{"herb":"Basil","care":"Water it often."},""", 40))
        );

        Reply reply = await caller.PostAsync(Generate, record["request"]!.ToJsonString());

        Recording.AssertAnswerFits(record, reply.Answer, isBare: false);
        Assert.Equal("MAX_TOKENS", reply["candidates.0.finishReason"]);
        Assert.InRange(reply.Number("usageMetadata.candidatesTokenCount"), 60, 80);
    }

    /// <summary>What the records ask for in words, beyond their schemas.</summary>
    private static void AssertExpectation(string name, Reply reply)
    {
        switch (name)
        {
            case "json-mode-no-hint":
                Assert.Equal((reply.Answer.Trim(), "STOP"), (reply.Answer, reply["candidates.0.finishReason"]));
                Assert.Null(Record.Exception(() => JsonNode.Parse(reply.Answer)));
                break;
            case "truncated-at-max-tokens":
                // The test model may end the list by itself, long before forty.
                Assert.Equal(
                    reply["candidates.0.finishMessage"] is null ? "STOP" : "MAX_TOKENS",
                    reply["candidates.0.finishReason"]
                );
                Assert.InRange(reply.Number("usageMetadata.candidatesTokenCount"), 1, 80);
                break;
            case "thinking-eats-budget":
                Assert.NotEmpty(reply.Thought);
                Assert.InRange(
                    reply.Number("usageMetadata.thoughtsTokenCount")
                        + reply.Number("usageMetadata.candidatesTokenCount"),
                    2,
                    96
                );
                break;
            case "thinking-then-json":
                Assert.Equal(
                    (2, "true"),
                    (reply.Count("candidates.0.content.parts"), reply["candidates.0.content.parts.0.thought"])
                );
                Assert.InRange(reply.Number("usageMetadata.thoughtsTokenCount"), 1, 192);
                break;
            case "search-with-schema":
                Assert.Equal(1, reply.Count("candidates.0.groundingMetadata.groundingChunks"));
                Assert.All(reply.Cited, cited => Assert.Equal("0", cited.Title));
                break;
            case "citation-offsets-non-ascii":
                Assert.Equal(
                    ["琵琶湖🌊は北山県にあります。", "面積は約123平方キロメートルです。"],
                    reply.Cited.Select(cited => cited.Text)
                );
                break;
            case "property-ordering":
                Assert.Equal(
                    ["working", "margin_kg", "accept"],
                    JsonNode.Parse(reply.Answer)!.AsObject().Select(field => field.Key)
                );
                break;
            case "dotnet-dates":
                JsonNode dates = JsonNode.Parse(reply.Answer)!;
                Assert.Null(
                    Record.Exception(() =>
                        (
                            System.Text.Json.JsonSerializer.Deserialize<DateOnly>(dates["Day"]),
                            (DateTimeOffset)dates["HighTide"]!
                        )
                    )
                );
                break;
            case "broken-pattern-refused":
                Assert.Contains("/properties/shelf_mark/pattern", reply.Error(400));
                break;
        }
    }

    private static IEnumerable<JsonNode> Select(bool checksContent) =>
        Recording.Read("hard-requests.jsonl").Where(record => (bool)record["checks_content"]! == checksContent);

    private static bool IsBare(JsonNode record) =>
        Reply.At(record, "request.generationConfig.responseMimeType") == "text/x.enum";
}
