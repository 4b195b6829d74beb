using Formwork.Constraints;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Decoding;

public class RefusalTests
{
    [Fact]
    public async Task ValueOutOfRange_IsRefusedByItsField()
    {
        var model = ScriptedModel.Writing("no");
        await using IGenerator generator = model.Open();
        (RequestField Field, GenerationRequest Request)[] cases =
        [
            (RequestField.Messages, Request() with { Messages = [] }),
            (RequestField.MaxOutputTokens, Request(limit: 0)),
            (RequestField.CandidateCount, Request() with { CandidateCount = 9 }),
            (RequestField.Logprobs, Request() with { Logprobs = 21 }),
            (RequestField.StopSequences, Request() with { StopSequences = [""] }),
            (RequestField.Temperature, Request() with { Sampling = new() { Temperature = double.NaN } }),
            (RequestField.TopK, Request() with { Sampling = new() { TopK = -1 } }),
            (RequestField.TopP, Request() with { Sampling = new() { TopP = 1.1 } }),
            (RequestField.PresencePenalty, Request() with { Sampling = new() { PresencePenalty = -3 } }),
            (RequestField.FrequencyPenalty, Request() with { Sampling = new() { FrequencyPenalty = 3 } }),
            (RequestField.Format, Request(format: new EnumFormat([]))),
            (RequestField.Format, Request(format: new EnumSchemaFormat("""{"type":"array","items":{"enum":["a"]}}"""))),
            (RequestField.Format, Request(format: new JsonFormat("""{"type":"string","minLength":1000000}"""))),
            (
                RequestField.MaxOutputTokens,
                Request(format: new JsonFormat("""{"type":"string","minLength":1000000}"""), limit: 100)
            ),
        ];

        foreach ((RequestField field, GenerationRequest request) in cases)
        {
            Assert.Equal(field, (await generator.RefusalAsync<RequestException>(request)).Field);
        }

        Assert.Empty(model.Batches);
    }

    [Fact]
    public async Task BrokenSchema_IsRefusedWithItsPointer()
    {
        await using IGenerator generator = ScriptedModel.Writing("no").Open();

        SchemaException refusal = await generator.RefusalAsync<SchemaException>(
            Request(format: new JsonFormat("""{"properties":{"mark":{"pattern":"(["}}}"""))
        );

        Assert.Equal("/properties/mark/pattern", refusal.Pointer);
    }

    [Fact]
    public async Task LimitBelowTheShortestAnswer_IsRefusedWithTheLimitThatWouldDo()
    {
        await using IGenerator generator = ScriptedModel.Writing("no").Open();
        GenerationRequest request = Request(format: new JsonFormat("""{"const":[1,2,3]}"""));

        RequestException refusal = await generator.RefusalAsync<RequestException>(request with { MaxOutputTokens = 6 });

        Assert.Contains("has 7 tokens", refusal.Message, StringComparison.Ordinal);
        Assert.Equal("[1,2,3]", (await generator.AnswerAsync(request with { MaxOutputTokens = 7 })).Text);
    }

    [Theory]
    [InlineData(99)]
    [InlineData(100_000)]
    public async Task PromptThatFillsTheContext_IsRefusedButCounted(int digits)
    {
        await using IGenerator generator = new ScriptedModel((_, _) => []) { ContextSize = 100 }.Open();
        GenerationRequest request = Request(new string('7', digits));

        RequestException refusal = await generator.RefusalAsync<RequestException>(request);

        Assert.Contains("context of 100 tokens", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(digits + 1, await generator.CountTokensAsync(request, Cancellation));
    }

    [Fact]
    public async Task LimitBeyondTheContext_IsLoweredAndReported()
    {
        await using IGenerator generator = new ScriptedModel((_, _) => "7"u8.ToArray()) { ContextSize = 100 }.Open();

        GenerationResponse response = await generator.RespondAsync(Request(limit: 500));

        Assert.Equal(RequestField.MaxOutputTokens, Assert.Single(response.Warnings).Field);
        Assert.Equal(100, response.Usage.PromptTokens + response.Usage.OutputTokens);
    }

    [Fact]
    public async Task OptionsWithoutEffect_AreReported()
    {
        await using IGenerator generator = ScriptedModel.Writing("1").Open();
        GenerationRequest request = Request(format: new JsonFormat("""{"type":"integer","minimun":5}""")) with
        {
            Sampling = new()
            {
                Temperature = 0,
                TopK = 5,
                TopP = 0.5,
            },
        };

        GenerationResponse response = await generator.RespondAsync(request);

        Assert.Equal(
            [RequestField.Format, RequestField.TopK, RequestField.TopP],
            response.Warnings.Select(warning => warning.Field)
        );
    }
}
