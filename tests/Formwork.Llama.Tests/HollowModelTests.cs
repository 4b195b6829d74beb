using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

/// <summary>Models with real vocabularies and random weights: nothing but the mask keeps their answers valid.</summary>
public class HollowModelTests(TestModels models)
{
    public static TheoryData<string> Models => [TestModels.Qwen, TestModels.Gemma, TestModels.Phi];

    public static MatrixTheoryData<string, string> ModelsAndSchemas => new([TestModels.Qwen, TestModels.Gemma, TestModels.Phi], SchemaSpread.Schemas.Keys);

    [Theory]
    [MemberData(nameof(ModelsAndSchemas))]
    public async Task AnyLimitThatFits_GivesAValidClosedAnswer(string model, string schema) =>
        await SchemaSpread.AssertClosedAtEveryLimitAsync(await models.GeneratorAsync(model), SchemaSpread.Schemas[schema], [0, 1, 2, 3, 5, 8, 13, 40, 120]);

    [Theory]
    [MemberData(nameof(Models))]
    public async Task BareEnum_IsExactlyOneOfItsValues(string model)
    {
        string[] values = ["pack", "packed", "très bien", "🦔", "<think>"];
        IGenerator generator = await models.GeneratorAsync(model);

        for (int seed = 0; seed < 20; seed++)
        {
            Assert.Contains((await generator.AnswerAsync(Request(format: new EnumFormat(values), limit: 1 + seed).Seeded(seed))).Text, values);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public async Task SameSeed_GivesTheSameAnswerAndAnotherDoesNot(string model)
    {
        await using IGenerator alone = await LlamaModel.OpenAsync(TestModels.PathOf(model), TestModels.Options, Cancellation);

        async Task<string> TextAsync(long seed) => (await alone.AnswerAsync(Request(limit: 30).Seeded(seed))).Text;

        string first = await TextAsync(1);
        Assert.NotEqual(first, await TextAsync(2));
        Assert.Equal(first, await TextAsync(1));
    }

    [Fact]
    public async Task MoreRequestsThanTheContextHolds_AllFinish()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(TestModels.PathOf(TestModels.Phi), TestModels.Options with { ContextSize = 1500 }, Cancellation);
        const string Schema = """{"type":"array","minItems":150,"items":{"type":"integer","minimum":0,"maximum":9}}""";

        Candidate[] answers = await Task.WhenAll(
            Enumerable.Range(0, 10).Select(seed => generator.AnswerAsync(Request(format: new JsonFormat(Schema), limit: 500).Seeded(seed))));

        Assert.All(answers, answer => SchemaSpread.AssertValid(Schema, answer.Text));
    }
}
