using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

public class RealModelTests(TestModels models)
{
    private const string ShipSchema = """{"type":"object","properties":{"name":{"type":"string"}},"required":["name"]}""";

    [Fact]
    public async Task QuestionsAskedTogether_GetTheirOwnAnswers()
    {
        IGenerator generator = await models.GeneratorAsync(TestModels.Real);
        string[] ships = ["Hope", "Storm", "Eagle"];

        Candidate[] answers = await Task.WhenAll(ships.Select(ship => generator.AnswerAsync(Request($"The ship is called {ship}.", new JsonFormat(ShipSchema), limit: 20))));

        Assert.All(answers.Zip(ships), pair => Assert.Equal([pair.Second], ships.Where(pair.First.Text.Contains)));
    }

    [Fact]
    public async Task FactInTheText_IsExtracted()
    {
        const string Schema = """{"type":"object","properties":{"city":{"type":"string"}},"required":["city"]}""";
        IGenerator generator = await models.GeneratorAsync(TestModels.Real);

        Candidate answer = await generator.AnswerAsync(Request("The bakery is in Lisbon. Which city is it in?", new JsonFormat(Schema), limit: 40));

        Assert.Equal(FinishReason.Stop, answer.Reason);
        Assert.Equal("Lisbon", JsonElement.Parse(answer.Text).GetProperty("city").GetString());
    }

    [Fact]
    public async Task CacheGrowsInTheMiddleOfAPrompt_ItsStartIsRemembered()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(TestModels.PathOf(TestModels.Real), TestModels.Options, Cancellation);
        string filler = string.Concat(Enumerable.Range(100, 140).Select(day => $"Day {day} was dry. "));

        GenerationResponse response = await generator.RespondAsync(Request($"The name of the ship is Pelican. {filler}\nWhat is the name of the ship?", limit: 30));

        Assert.InRange(response.Usage.PromptTokens, 1100, 2000);
        Assert.Contains("Pelican", response.Candidates[0].Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task CancelledWhileReadingALongPrompt_LeavesTheModelSound()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(TestModels.PathOf(TestModels.Real), TestModels.Options with { Parallel = 1 }, Cancellation);
        GenerationRequest question = Request("Name a river.", limit: 8);
        string before = (await generator.AnswerAsync(question)).Text;
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => GenerationResponse.CollectAsync(generator.GenerateAsync(Request(new string('7', 8000)), cancellation.Token)));

        Assert.Equal(before, (await generator.AnswerAsync(question)).Text);
    }
}
