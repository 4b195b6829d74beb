using System.Collections.Concurrent;
using Formwork.Constraints;
using Formwork.Thinking;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Thinking;

/// <summary>A model without markers, which is asked to think.</summary>
public class ThinkingTests
{
    private const string Schema =
        """{"type": "object", "properties": {"left": {"type": "integer"}}, "required": ["left"]}""";
    private const string Thought = "Six trays of 14 are 84. STOP. Take 59 away: {\"left\": 7}? No, 25. 🦔";
    private const string Answer = """{"left": 25}""";

    private static readonly string Endless = string.Concat(Enumerable.Range(0, 3000).Select(number => $"{number}, "));

    private readonly ConcurrentQueue<string> _prompts = new();

    [Fact]
    public async Task Thought_ComesWholeBeforeAnAnswerThatHasReadIt()
    {
        await using IGenerator generator = Open(Thought);
        GenerationRequest request = Think(new() { IncludeThoughts = true }) with
        {
            StopSequences = ["STOP"],
            Logprobs = 0,
        };

        List<GenerationEvent> events = await generator.GenerateAsync(request, Cancellation).ToListAsync(Cancellation);
        GenerationResponse response = await GenerationResponse.CollectAsync(events.ToAsyncEnumerable());

        Assert.Equal(
            [
                nameof(GenerationStarted),
                nameof(ThoughtDelta),
                nameof(ThoughtFinished),
                nameof(TextDelta),
                nameof(CandidateFinished),
                nameof(GenerationFinished),
            ],
            events
                .Where((item, index) => index == 0 || item.GetType() != events[index - 1].GetType())
                .Select(item => item.GetType().Name)
        );
        Candidate candidate = response.Candidates[0];
        Assert.Equal(
            (Thought, Thought, Answer),
            (candidate.Thought, ThoughtSignature.Read(candidate.Signature), candidate.Text)
        );
        Assert.Contains(Thought, _prompts.Last());
        Assert.All(_prompts, prompt => Assert.Contains("\"left\"", prompt));
        Assert.Equal(
            (candidate.Logprobs.Count, candidate.ThoughtTokens),
            (response.Usage.OutputTokens, response.Usage.ThoughtTokens)
        );
        Assert.Equal(await generator.CountTokensAsync(request, Cancellation), response.Usage.PromptTokens);
        Assert.Equal(RequestField.StopSequences, Assert.Single(response.Warnings).Field);
    }

    [Theory]
    [InlineData(null, null, 0)]
    [InlineData(0, null, 0)]
    [InlineData(1, null, 1)]
    [InlineData(37, null, 37)]
    [InlineData(-1, null, 400)]
    [InlineData(null, "Minimal", 0)]
    [InlineData(null, "Low", 512)]
    [InlineData(null, "High", 600)]
    public async Task EndlessThought_EndsExactlyAtItsBudgetAndIsHiddenUnlessAskedFor(
        int? budget,
        string? level,
        int expected
    )
    {
        await using IGenerator generator = Open(Endless);

        GenerationResponse response = await generator.RespondAsync(
            Think(
                new() { Budget = budget, Level = level is null ? null : Enum.Parse<ThinkingLevel>(level) },
                limit: 800
            )
        );

        Candidate candidate = response.Candidates[0];
        Assert.Equal(
            (expected, "", expected > 0),
            (response.Usage.ThoughtTokens, candidate.Thought, candidate.Signature is not null)
        );
        Assert.Equal((Answer, FinishReason.Stop), (candidate.Text, candidate.Reason));
        Assert.Empty(response.Warnings);
    }

    [Fact]
    public async Task EveryLimitThatFitsAnAnswer_StillGivesOneAndSaysWhatTheBudgetLost()
    {
        await using IGenerator generator = Open(Endless);
        int least = (await generator.AssessAsync(Think(ThinkingOptions.Off), Cancellation)).LeastTokens;

        Assert.Equal(
            RequestField.MaxOutputTokens,
            (await generator.RefusalAsync<RequestException>(Think(new() { Budget = 99 }, least - 1))).Field
        );
        for (int limit = least; limit < 50; limit++)
        {
            GenerationResponse response = await generator.RespondAsync(Think(new() { Budget = 99 }, limit));

            SchemaSpread.AssertValid(Schema, response.Candidates[0].Text);
            Assert.InRange(response.Usage.ThoughtTokens + response.Usage.OutputTokens, least, limit);
            Assert.Equal(RequestField.Thinking, Assert.Single(response.Warnings).Field);
        }
    }

    [Fact]
    public async Task EveryContextThatFitsAnAnswer_StillGivesOne()
    {
        // Each byte of this thought is read back as a replacement character, which takes three tokens.
        for (int context = 100; context < 400; context += 13)
        {
            await using IGenerator generator = Pipeline.Around(
                new ScriptedModel((_, _) => [0xFF]) { ContextSize = context }.Open()
            );

            SchemaSpread.AssertValid(Schema, (await generator.AnswerAsync(Think(new() { Budget = 1000 }))).Text);
        }
    }

    [Fact]
    public async Task SeveralCandidates_EachThinkForThemselvesAndRepeatBySeed()
    {
        await using IGenerator generator = Pipeline.Around(Formwork.Sample.SampleModel.Open());
        GenerationRequest request = Think(new() { IncludeThoughts = true }).Seeded(5) with { CandidateCount = 3 };

        GenerationResponse response = await generator.RespondAsync(request);

        Assert.Equal(3, response.Candidates.Select(candidate => candidate.Thought).Distinct().Count());
        Assert.All(response.Candidates, candidate => SchemaSpread.AssertValid(Schema, candidate.Text));
        Assert.Equal(response.Candidates.Sum(candidate => candidate.ThoughtTokens), response.Usage.ThoughtTokens);
        Assert.Equal(
            response.Candidates.Select(candidate => candidate.Thought),
            (await generator.RespondAsync(request)).Candidates.Select(candidate => candidate.Thought)
        );
    }

    [Fact]
    public async Task EvenWithASeed_ThePromptIsReadOnce()
    {
        var model = new ScriptedModel(
            (prompt, written) => ScriptedModel.Rest(IsThinking(prompt) ? Thought : Answer, written)
        )
        {
            Methods = Methods.PrefixCache,
        };
        await using IGenerator generator = Pipeline.Around(model.Open());

        GenerationResponse response = await generator.RespondAsync(
            Think(new() { Budget = 10 }).Seeded(1) with
            {
                SystemInstruction = Endless[..2000],
            }
        );

        Assert.InRange(
            model.Batches.Sum(batch => batch.Length),
            response.Usage.PromptTokens,
            response.Usage.PromptTokens + 300
        );
    }

    [Fact]
    public async Task BadRequest_IsRefusedBeforeTheModelThinks()
    {
        await using IGenerator generator = Open(Thought);

        Assert.Equal(
            RequestField.Thinking,
            (await generator.RefusalAsync<RequestException>(Think(new() { Budget = -2 }))).Field
        );
        Assert.Equal(
            RequestField.Thinking,
            (
                await generator.RefusalAsync<RequestException>(Think(new() { Budget = 9, Level = ThinkingLevel.Low }))
            ).Field
        );
        Assert.Equal(
            RequestField.CandidateCount,
            (
                await generator.RefusalAsync<RequestException>(Think(new() { Budget = 9 }) with { CandidateCount = 0 })
            ).Field
        );
        await generator.RefusalAsync<SchemaException>(
            Think(new() { Budget = 9 }) with
            {
                Format = new JsonFormat("""{"pattern": "("}"""),
            }
        );
        Assert.Empty(_prompts);
    }

    [Fact]
    public async Task FullQueue_RefusesANewRequestAndALeaverFreesItsPlace()
    {
        ScriptedModel model = Script(Endless);
        await using IGenerator generator = Pipeline.Around(
            model.Open(new ModelOptions { Parallel = 1, QueueLimit = 1 })
        );
        model.Pause();
        IAsyncEnumerator<GenerationEvent> leaver = generator
            .GenerateAsync(Think(new() { Budget = 5000 }), Cancellation)
            .GetAsyncEnumerator(Cancellation);
        await leaver.MoveNextAsync();
        await model.Reached.Task;
        await using IAsyncEnumerator<GenerationEvent> stayer = generator
            .GenerateAsync(Think(new() { Budget = 5 }), Cancellation)
            .GetAsyncEnumerator(Cancellation);
        await stayer.MoveNextAsync();

        await generator.RefusalAsync<BusyException>(Think(new() { Budget = 5 }));
        await leaver.DisposeAsync();
        model.Resume();
        GenerationEvent? last = null;
        while (await stayer.MoveNextAsync())
        {
            last = stayer.Current;
        }

        Assert.Equal(5, Assert.IsType<GenerationFinished>(last).Usage.ThoughtTokens);
        Assert.InRange(model.Batches.Count, 1, 100);
    }

    [Fact]
    public async Task ModelFailsAfterItsThought_TheStreamFails()
    {
        await using IGenerator generator = Pipeline.Around(
            new ScriptedModel(
                (prompt, written) =>
                    IsThinking(prompt)
                        ? ScriptedModel.Rest(Thought, written)
                        : throw new ModelException("Out of memory.")
            ).Open()
        );

        await Assert.ThrowsAsync<ModelException>(() =>
            generator.RespondAsync(Think(new() { Budget = 50 }) with { CandidateCount = 2 })
        );
    }

    private static bool IsThinking(string prompt) => prompt.EndsWith("in plain sentences.", StringComparison.Ordinal);

    private static GenerationRequest Think(ThinkingOptions options, int? limit = null) =>
        Request("How many are left?", new JsonFormat(Schema), limit) with
        {
            Thinking = options,
        };

    private ScriptedModel Script(string thought) =>
        new(
            (prompt, written) =>
            {
                _prompts.Enqueue(prompt);
                return ScriptedModel.Rest(IsThinking(prompt) ? thought : Answer, written);
            }
        );

    private IGenerator Open(string thought) => Pipeline.Around(Script(thought).Open());
}
