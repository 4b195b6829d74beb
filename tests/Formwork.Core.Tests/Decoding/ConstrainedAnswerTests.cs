using System.Text;
using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Decoding;

public class ConstrainedAnswerTests
{
    private const string Herbs = """
        {"type":"object","required":["herbs","season"],"properties":{"herbs":{"type":"array","items":{"type":"string"}},"season":{"enum":["spring","autumn"]}}}
        """;

    [Theory]
    [InlineData("{}", "\n  {\"a\": [1, 2]}\n\n", "{\"a\": [1, 2]}")]
    [InlineData("""{"type":"integer"}""", " 125\n", "125")]
    [InlineData("""{"type":"integer"}""", "125", "125")]
    [InlineData("""{"type":"string"}""", "\" a \" and so on", "\" a \"")]
    [InlineData(
        """{"type":"string","maxLength":80}""",
        "\"Ask for \\\"the usual\\\"\\nat the door\"",
        "\"Ask for \\\"the usual\\\"\\nat the door\""
    )]
    [InlineData("""{"type":"string","minLength":3,"maxLength":3}""", "\"🦔🪁🧭\"", "\"🦔🪁🧭\"")]
    [InlineData("""{"type":"number","minimum":-3,"maximum":3}""", "-0.25", "-0.25")]
    [InlineData(
        """{"properties":{"a":{},"b":{},"c":{}},"required":["c"]}""",
        """{"c":1,"b":2,"a":3}""",
        """{"c":1,"b":2,"a":3}"""
    )]
    public async Task ValidValue_IsWrittenWithNothingAroundIt(string schema, string wanted, string expected)
    {
        await using IGenerator generator = ScriptedModel.Writing(wanted).Open();

        Candidate answer = await generator.AnswerAsync(Request(format: new JsonFormat(schema)));

        Assert.Equal((expected, FinishReason.Stop, null), (answer.Text, answer.Reason, answer.Message));
    }

    [Fact]
    public async Task EveryLimit_GivesAValidAnswerThatSaysIfItWasClosed()
    {
        const string Wanted = """{"herbs": ["basil 🌿", "thyme \"lemon\"", "sage"], "season": "autumn"}""";
        await using IGenerator generator = ScriptedModel.Writing(Wanted).Open();
        GenerationRequest request = Request(format: new JsonFormat(Herbs)) with { Logprobs = 0 };

        for (int limit = 20; limit < 60; limit++)
        {
            Candidate answer = await generator.AnswerAsync(request with { MaxOutputTokens = limit });

            SchemaSpread.AssertValid(Herbs, answer.Text);
            Assert.InRange(answer.Tokens, 1, limit);
            Assert.Equal(
                answer.Text,
                Encoding.UTF8.GetString([.. answer.Logprobs.SelectMany(choice => choice.Chosen.Bytes)])
            );
            Assert.True(answer.Text == Wanted || answer is { Reason: FinishReason.MaxTokens, Message: not null });
        }
    }

    [Fact]
    public async Task AnswerOfExactlyTheLimit_Stops()
    {
        await using IGenerator generator = ScriptedModel.Writing("125").Open();

        Candidate answer = await generator.AnswerAsync(
            Request(format: new JsonFormat("""{"type":"integer"}"""), limit: 3)
        );

        Assert.Equal(("125", FinishReason.Stop), (answer.Text, answer.Reason));
    }

    [Fact]
    public async Task KeyThatCommitsToMoreThanTheLimit_IsNotWritten()
    {
        const string Schema = """{"type":"object","properties":{"all":{"type":"array","minItems":5000}}}""";
        await using IGenerator generator = ScriptedModel.Writing("""{"all": [1, 2""").Open();

        Candidate answer = await generator.AnswerAsync(Request(format: new JsonFormat(Schema), limit: 1000));

        Assert.Equal(("{}", FinishReason.MaxTokens), (answer.Text, answer.Reason));
    }

    [Theory]
    [InlineData("pack")]
    [InlineData("packed")]
    [InlineData("packed_and_sealed")]
    [InlineData("packed ")]
    public async Task EnumValuesThatStartAlike_AreAllReachable(string wanted)
    {
        await using IGenerator generator = ScriptedModel.Writing(wanted).Open();

        Candidate answer = await generator.AnswerAsync(
            Request(format: new EnumFormat(["pack", "packed", "packed ", "packed_and_sealed", "packing"]))
        );

        Assert.Equal((wanted, FinishReason.Stop), (answer.Text, answer.Reason));
    }

    [Fact]
    public async Task EnumValueLongerThanTheLimit_IsClosedAsAnother()
    {
        await using IGenerator generator = ScriptedModel.Writing("packed_and_sealed").Open();

        Candidate answer = await generator.AnswerAsync(
            Request(format: new EnumFormat(["packed", "packed_and_sealed"]), limit: 4)
        );

        Assert.Equal(("packed", FinishReason.MaxTokens), (answer.Text, answer.Reason));
    }

    [Fact]
    public async Task StopSequenceWithASchema_IsReportedAndIgnored()
    {
        await using IGenerator generator = ScriptedModel.Writing("""["a", "b"]""").Open();

        GenerationResponse response = await generator.RespondAsync(
            Request(format: AnswerFormat.AnyJson) with
            {
                StopSequences = [","],
            }
        );

        Assert.Equal(2, JsonElement.Parse(response.Candidates[0].Text).GetArrayLength());
        Assert.Equal(RequestField.StopSequences, Assert.Single(response.Warnings).Field);
    }
}
