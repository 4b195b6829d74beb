using Formwork.Scheduling;
using static Formwork.Tests.Asking;

namespace Formwork.Tests.Scheduling;

public class SchedulerTests
{
    [Fact]
    public async Task ConcurrentRequests_ShareBatchesAndKeepTheirOwnAnswers()
    {
        var model = new ScriptedModel(Echo);
        await using IGenerator generator = model.Open(new ModelOptions { Parallel = 4 });
        string[] prompts =
        [
            .. Enumerable.Range(0, 12).Select(index => $"request {index} {new string('7', 10 + index)}"),
        ];

        string[] answers = await AnswerTogetherAsync(model, generator, prompts);

        Assert.Equal(prompts, answers);
        Assert.Equal(4, model.Batches.Max(batch => batch.DistinctBy(token => token.Sequence).Count()));
    }

    [Fact]
    public async Task AnswersThatOutgrowTheContext_WaitAndFinishWhole()
    {
        var model = new ScriptedModel((prompt, written) => ScriptedModel.Rest(new string(prompt[^1], 300), written))
        {
            ContextSize = 400,
        };
        await using IGenerator generator = model.Open();

        string[] answers = await AnswerTogetherAsync(model, generator, ["1", "2", "3", "4"]);

        Assert.Equal("1234".Select(digit => new string(digit, 300)), answers);
        Assert.True(
            model.Batches.Sum(batch => batch.Count(token => token.Position == 0)) > 4,
            "No sequence was put out and read again."
        );
    }

    [Fact]
    public async Task LongPrompt_IsReadInChunksBetweenTheTokensOfARunningAnswer()
    {
        var model = new ScriptedModel(
            (prompt, written) => prompt.Length < 100 ? ScriptedModel.Rest(new string('1', 50), written) : []
        );
        await using IGenerator generator = model.Open();

        await AnswerTogetherAsync(model, generator, ["short", new string('7', 2000)]);

        BatchToken[][] shared = [.. model.Batches.Where(batch => batch.Any(token => token.Sequence == 1))];
        Assert.InRange(shared.Length, 10, 40);
        Assert.All(shared, batch => Assert.Contains(batch, token => token is { Sequence: 0, WantsLogits: true }));
        Assert.Single(shared.SelectMany(batch => batch), token => token.Sequence == 1 && token.WantsLogits);
    }

    [Fact]
    public async Task FullQueue_RefusesUntilARequestIsCancelled()
    {
        var model = new ScriptedModel(Echo);
        await using IGenerator generator = model.Open(new ModelOptions { Parallel = 1, QueueLimit = 1 });
        using var cancellation = new CancellationTokenSource();
        model.Pause();
        Task<Candidate> running = generator.AnswerAsync(Request("first"));
        await model.Reached.Task;
        Task waiting = GenerationResponse.CollectAsync(generator.GenerateAsync(Request("second"), cancellation.Token));

        BusyException refusal = await generator.RefusalAsync<BusyException>(Request("third"));
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        Task<Candidate> next = generator.AnswerAsync(Request("fourth"));
        model.Resume();

        Assert.True(refusal.RetryAfter > TimeSpan.Zero);
        Assert.Equal(["first", "fourth"], (await Task.WhenAll(running, next)).Select(answer => answer.Text));
    }

    [Fact]
    public async Task RequestsOneAfterAnother_AreNeverRefused()
    {
        await using IGenerator generator = new ScriptedModel(Echo).Open(
            new ModelOptions { Parallel = 1, QueueLimit = 0 }
        );

        for (int index = 0; index < 200; index++)
        {
            Assert.Equal("a", (await generator.AnswerAsync(Request("a"))).Text);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ReaderCancelsOrLeaves_FreesItsSlot(bool cancels)
    {
        var model = new ScriptedModel(
            (prompt, written) =>
                prompt.EndsWith("endless", StringComparison.Ordinal) ? "7"u8.ToArray() : Echo(prompt, written)
        );
        await using IGenerator generator = model.Open(new ModelOptions { Parallel = 1 });
        using var cancellation = new CancellationTokenSource();
        model.Pause();
        await using IAsyncEnumerator<GenerationEvent> events = generator
            .GenerateAsync(Request("endless"), cancellation.Token)
            .GetAsyncEnumerator(Cancellation);
        await events.MoveNextAsync();
        await model.Reached.Task;

        await (cancels ? cancellation.CancelAsync() : events.DisposeAsync().AsTask());
        model.Resume();

        Assert.Equal("next", (await generator.AnswerAsync(Request("next"))).Text);
        Assert.InRange(model.Batches.Count, 2, 6);
    }

    [Fact]
    public async Task SlowReader_HoldsNobodyUpAndLosesNothing()
    {
        await using IGenerator generator = new ScriptedModel(Echo).Open(new ModelOptions { Parallel = 1 });
        await using IAsyncEnumerator<GenerationEvent> slow = generator
            .GenerateAsync(Request(new string('7', 500)), Cancellation)
            .GetAsyncEnumerator(Cancellation);
        await slow.MoveNextAsync();

        Assert.Equal("quick", (await generator.AnswerAsync(Request("quick"))).Text);

        int deltas = 0;
        while (await slow.MoveNextAsync())
        {
            deltas += slow.Current is TextDelta ? 1 : 0;
        }

        Assert.Equal(500, deltas);
    }

    [Fact]
    public async Task Disposal_FinishesWhatIsInHandAndRefusesMore()
    {
        var model = new ScriptedModel(Echo);
        IGenerator generator = model.Open(new ModelOptions { Parallel = 1 });
        model.Pause();
        Task<Candidate>[] answers =
        [
            generator.AnswerAsync(Request("running")),
            generator.AnswerAsync(Request("waiting")),
        ];

        Task disposal = generator.DisposeAsync().AsTask();
        await generator.RefusalAsync<BusyException>(Request("late"));
        Assert.False(model.IsDisposed);
        model.Resume();
        await disposal;

        Assert.True(model.IsDisposed);
        Assert.Equal(["running", "waiting"], (await Task.WhenAll(answers)).Select(answer => answer.Text));
    }

    [Fact]
    public async Task ModelFails_TheRequestHearsAndTheNextRuns()
    {
        var model = new ScriptedModel(
            (prompt, written) =>
                prompt.EndsWith("bad", StringComparison.Ordinal)
                    ? throw new ModelException("Out of memory.")
                    : Echo(prompt, written)
        );
        await using IGenerator generator = model.Open();

        await Assert.ThrowsAsync<ModelException>(() => generator.AnswerAsync(Request("bad")));

        Assert.Equal("good", (await generator.AnswerAsync(Request("good"))).Text);
    }

    private static byte[] Echo(string prompt, byte[] written) => ScriptedModel.Rest(prompt.Trim(), written);

    /// <summary>Holds the model until all the requests are in.</summary>
    private static async Task<string[]> AnswerTogetherAsync(ScriptedModel model, IGenerator generator, string[] prompts)
    {
        model.Pause();
        Task<Candidate>[] answers = [.. prompts.Select(prompt => generator.AnswerAsync(Request(prompt)))];
        model.Resume();
        return [.. (await Task.WhenAll(answers)).Select(answer => answer.Text)];
    }
}
