using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

/// <summary>Models with real vocabularies and random weights: nothing but the mask keeps their answers valid.</summary>
public class HollowModelTests(TestModels models)
{
    public static TheoryData<string> Models => [TestModels.Qwen, TestModels.Gemma, TestModels.Phi];

    public static MatrixTheoryData<string, string> ModelsAndSchemas =>
        new([TestModels.Qwen, TestModels.Gemma, TestModels.Phi], SchemaSpread.Schemas.Keys);

    [Theory]
    [MemberData(nameof(ModelsAndSchemas))]
    public async Task AnyLimitThatFits_GivesAValidClosedAnswer(string model, string schema) =>
        await SchemaSpread.AssertClosedAtEveryLimitAsync(
            await models.GeneratorAsync(model),
            SchemaSpread.Schemas[schema],
            [0, 1, 2, 3, 5, 8, 13, 40, 120]
        );

    [Theory]
    [MemberData(nameof(Models))]
    public async Task BareEnum_IsExactlyOneOfItsValues(string model)
    {
        string[] values = ["pack", "packed", "très bien", "🦔", "<think>"];
        IGenerator generator = await models.GeneratorAsync(model);

        for (int seed = 0; seed < 20; seed++)
        {
            Assert.Contains(
                (
                    await generator.AnswerAsync(Request(format: new EnumFormat(values), limit: 1 + seed).Seeded(seed))
                ).Text,
                values
            );
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task SameSeed_GivesTheSameAnswerAndAnotherDoesNot(string model)
    {
        await using IGenerator alone = await LlamaModel.OpenAsync(
            TestModels.PathOf(model),
            TestModels.Options,
            Cancellation
        );

        async Task<string> TextAsync(long seed) => (await alone.AnswerAsync(Request(limit: 30).Seeded(seed))).Text;

        string first = await TextAsync(1);
        Assert.NotEqual(first, await TextAsync(2));
        Assert.Equal(first, await TextAsync(1));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task EndlessThought_EndsAtItsBudgetAndLeavesAValidAnswerOrCall(string model)
    {
        const string Schema =
            """{"type":"object","properties":{"word":{"type":"string"},"size":{"enum":[1,2]}},"required":["word","size"]}""";

        // The models outlive the test, so the pipeline is not disposed of.
        IGenerator generator = Pipeline.Around(await models.GeneratorAsync(model));
        FunctionDeclaration[] functions =
        [
            new("pack") { Parameters = new(Schema) },
            new("packed") { Parameters = new(Schema) },
        ];
        for (int seed = 0; seed < 6; seed++)
        {
            bool mustCall = seed % 2 == 0;
            Candidate candidate = await generator.AnswerAsync(
                Request(format: new JsonFormat(Schema), limit: 48).Seeded(seed) with
                {
                    Thinking = new() { Budget = 5 + (3 * seed), IncludeThoughts = true },
                    Functions = functions,
                    Calling = new() { Mode = mustCall ? CallingMode.Any : CallingMode.Auto },
                }
            );

            Assert.Equal(5 + (3 * seed), candidate.ThoughtTokens);
            Assert.InRange(candidate.ThoughtTokens + candidate.Tokens, 1, 48);
            // A call whose arguments the limit cuts is left out.
            bool isLeftOut = candidate.End.Message?.Contains("that call is left out", StringComparison.Ordinal) == true;
            string[] written = [.. candidate.Calls.Select(call => call.Arguments)];
            Assert.True(!mustCall || written.Length > 0 || isLeftOut);
            Assert.All(isLeftOut ? written : written.DefaultIfEmpty(candidate.Text), json =>
                SchemaSpread.AssertValid(Schema, json)
            );
        }
    }

    [Theory]
    [InlineData(TestModels.Qwen, 10)]
    [InlineData(TestModels.Gemma, 10)]
    [InlineData(TestModels.Phi, 0)]
    public async Task Unasked_OnlyAModelWithMarkersThinks(string model, int tokens) =>
        Assert.Equal(
            tokens,
            (
                await Pipeline.Around(await models.GeneratorAsync(model)).AnswerAsync(Request(limit: 20).Seeded(1))
            ).ThoughtTokens
        );

    [Fact]
    public async Task MoreRequestsThanTheContextHolds_AllFinish()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Phi),
            TestModels.Options with
            {
                ContextSize = 1500,
            },
            Cancellation
        );
        const string Schema = """{"type":"array","minItems":150,"items":{"type":"integer","minimum":0,"maximum":9}}""";

        Candidate[] answers = await Task.WhenAll(
            Enumerable
                .Range(0, 10)
                .Select(seed => generator.AnswerAsync(Request(format: new JsonFormat(Schema), limit: 500).Seeded(seed)))
        );

        Assert.All(answers, answer => SchemaSpread.AssertValid(Schema, answer.Text));
    }
}
