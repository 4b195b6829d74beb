using System.Text.Json;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

public class RealModelTests(TestModels models)
{
    private const string ShipSchema =
        """{"type":"object","properties":{"name":{"type":"string"}},"required":["name"]}""";

    [Fact]
    public async Task QuestionsAskedTogether_GetTheirOwnAnswers()
    {
        IGenerator generator = await models.GeneratorAsync(TestModels.Real);
        string[] ships = ["Hope", "Storm", "Eagle"];

        Candidate[] answers = await Task.WhenAll(
            ships.Select(ship =>
                generator.AnswerAsync(Request($"The ship is called {ship}.", new JsonFormat(ShipSchema), limit: 20))
            )
        );

        Assert.All(answers.Zip(ships), pair => Assert.Equal([pair.Second], ships.Where(pair.First.Text.Contains)));
    }

    [Fact]
    public async Task FactInTheText_IsExtracted()
    {
        const string Schema = """{"type":"object","properties":{"city":{"type":"string"}},"required":["city"]}""";
        IGenerator generator = await models.GeneratorAsync(TestModels.Real);

        Candidate answer = await generator.AnswerAsync(
            Request("The bakery is in Lisbon. Which city is it in?", new JsonFormat(Schema), limit: 40)
        );

        Assert.Equal(FinishReason.Stop, answer.Reason);
        Assert.Equal("Lisbon", JsonElement.Parse(answer.Text).GetProperty("city").GetString());
    }

    [Fact]
    public async Task OptionsScoredOnSharedLanes_HaveTheProbabilitiesThatTheyHaveAlone()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Real),
            TestModels.Options with
            {
                ContextSize = 256,
            },
            Cancellation
        );
        string[] texts = ["My card has not arrived.", "I lost my phone.", "What is the exchange rate?"];
        var format = new JsonFormat(
            """{"enum": ["card arrival", "card fees", "lost phone", "lost card", "exchange rate"]}"""
        );
        GenerationRequest[] requests =
        [
            .. texts.Select(text =>
                Request(text, format) with
                {
                    SystemInstruction = "Name the topic.",
                    Explains = true,
                }
            ),
        ];

        GenerationResponse[] together = await Task.WhenAll(requests.Concat(requests).Select(generator.RespondAsync));

        Assert.All(together[1..], response => Assert.InRange(response.Usage.CachedTokens, 32, 100));
        foreach ((GenerationRequest request, GenerationResponse shared) in requests.Zip(together))
        {
            IReadOnlyList<OptionProbability> alone = (
                await generator.AnswerAsync(request with { Sampling = request.Sampling with { Seed = 1 } })
            )
                .Fields[0]
                .Options;
            Assert.All(shared.Candidates[0].Fields[0].Options, option =>
                Assert.Equal(
                    alone.Single(other => other.Value == option.Value).Probability,
                    option.Probability,
                    tolerance: 0.12
                )
            );
        }
    }

    [Fact]
    public async Task SameSeed_GivesTheSameAnswerWhateverWasCached()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Real),
            TestModels.Options,
            Cancellation
        );
        var format = new JsonFormat(
            """{"required": ["mood", "story"], "properties": {"mood": {"enum": ["very glad", "very sad"]}, "story": {"type": "string"}}}"""
        );
        GenerationRequest request = Request("Make up a story.", format, limit: 50);

        Candidate first = await generator.AnswerAsync(request.Seeded(5) with { Logprobs = 0 });
        await generator.AnswerAsync(request with { MaxOutputTokens = 20 });
        Candidate again = await generator.AnswerAsync(request.Seeded(5) with { Logprobs = 0 });

        Assert.Equal(
            first.Logprobs.Select(choice => (choice.Chosen.Id, choice.Chosen.Logprob)),
            again.Logprobs.Select(choice => (choice.Chosen.Id, choice.Chosen.Logprob))
        );
    }

    [Fact]
    public async Task CacheGrowsInTheMiddleOfAPrompt_ItsStartIsRemembered()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Real),
            TestModels.Options,
            Cancellation
        );
        string filler = string.Concat(Enumerable.Range(100, 140).Select(day => $"Day {day} was dry. "));

        GenerationResponse response = await generator.RespondAsync(
            Request($"The name of the ship is Pelican. {filler}\nWhat is the name of the ship?", limit: 30)
        );

        Assert.InRange(response.Usage.PromptTokens, 1100, 2000);
        Assert.Contains("Pelican", response.Candidates[0].Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task CancelledWhileReadingALongPrompt_LeavesTheModelSound()
    {
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(TestModels.Real),
            TestModels.Options with
            {
                Parallel = 1,
            },
            Cancellation
        );
        GenerationRequest question = Request("Name a river.", limit: 8);
        string before = (await generator.AnswerAsync(question)).Text;
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            GenerationResponse.CollectAsync(generator.GenerateAsync(Request(new string('7', 8000)), cancellation.Token))
        );

        Assert.Equal(before, (await generator.AnswerAsync(question)).Text);
    }
}
