using static Formwork.Tests.Asking;

namespace Formwork.Tests.Decoding;

public class TextAnswerTests
{
    [Fact]
    public async Task Answer_ComesAsEventsInOrder()
    {
        await using IGenerator generator = ScriptedModel.Writing("the river").Open();

        List<GenerationEvent> events = await generator.GenerateAsync(Request(), Cancellation).ToListAsync(Cancellation);

        int promptTokens = await generator.CountTokensAsync(Request(), Cancellation);
        Assert.Equal(promptTokens, Assert.IsType<GenerationStarted>(events[0]).PromptTokens);
        Assert.Equal(["the", " river"], events[1..^2].Cast<TextDelta>().Select(delta => delta.Text));
        Assert.Equal(new CandidateFinished(0, FinishReason.Stop, null, 2), events[^2]);
        Assert.Equal(new GenerationFinished(new Usage(promptTokens, 2)), events[^1]);
    }

    [Fact]
    public async Task CharactersOfSeveralTokens_ArriveWhole()
    {
        await using IGenerator generator = ScriptedModel.Writing("🦔é湖").Open();

        List<GenerationEvent> events = await generator.GenerateAsync(Request(), Cancellation).ToListAsync(Cancellation);

        Assert.Equal(["🦔", "é", "湖"], events.OfType<TextDelta>().Select(delta => delta.Text));
    }

    [Fact]
    public async Task LimitInsideACharacter_LeavesNoHalfOfIt()
    {
        await using IGenerator generator = ScriptedModel.Writing("🦔🦔").Open();

        Candidate answer = await generator.AnswerAsync(Request(limit: 6));

        Assert.Equal(("🦔", FinishReason.MaxTokens, 6), (answer.Text, answer.Reason, answer.Tokens));
    }

    [Theory]
    [InlineData("one END two", "END", "one ")]
    [InlineData("the river meadow", "ver me", "the ri")]
    [InlineData("EEEND", "END", "EE")]
    [InlineData("it ends in EN", "END", "it ends in EN")]
    [InlineData("a🦔b🦊c", "🦊", "a🦔b")]
    [InlineData("the river", "ver|ri", "the ")]
    public async Task StopSequence_IsCutWithAllAfterIt(string text, string stops, string expected)
    {
        await using IGenerator generator = ScriptedModel.Writing(text).Open();

        Candidate answer = await generator.AnswerAsync(Request() with { StopSequences = stops.Split('|') });

        Assert.Equal((expected, FinishReason.Stop), (answer.Text, answer.Reason));
    }

    [Fact]
    public async Task Logprobs_CoverEveryTokenOnce()
    {
        await using IGenerator generator = ScriptedModel.Writing("the 🦔").Open();

        Candidate answer = await generator.AnswerAsync(Request() with { Logprobs = 2 });

        Assert.Equal("the 🦔"u8.ToArray(), answer.Logprobs.SelectMany(choice => choice.Chosen.Bytes));
        Assert.Equal(["the", "th"], answer.Logprobs[0].Top.Select(top => top.Text));
        Assert.Equal([0, -100], answer.Logprobs[0].Top.Select(top => Math.Round(top.Logprob)));
    }

    [Fact]
    public async Task SeveralCandidates_CountThePromptOnce()
    {
        await using IGenerator generator = ScriptedModel.Writing("the river").Open();

        GenerationResponse response = await generator.RespondAsync(Request().Seeded(1) with { CandidateCount = 3 });

        Assert.Equal(["the river", "the river", "the river"], response.Candidates.Select(candidate => candidate.Text));
        Assert.Equal(new Usage(await generator.CountTokensAsync(Request(), Cancellation), 6), response.Usage);
    }
}
