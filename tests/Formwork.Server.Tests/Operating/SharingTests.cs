namespace Formwork.Server.Tests;

public sealed class SharingTests : ServerTest
{
    private static readonly ModelOptions OneAtATime = new() { Parallel = 1, QueueLimit = 0 };

    [Fact]
    public async Task FullQueue_Gets429WithADelay()
    {
        Caller caller = await StartAsync(Endless().Open(OneAtATime with { QueueLimit = 1 }));
        using HttpResponseMessage running = await caller.OpenAsync(Streamed, Hello);
        using HttpResponseMessage waiting = await caller.OpenAsync(Streamed, Hello);

        foreach (
            Reply reply in (Reply[])
                [
                    await caller.PostAsync(Streamed, Hello),
                    await caller.PostAsync(InteractionsPath, Interacting("background: true")),
                ]
        )
        {
            Assert.Contains("queue is full", reply.Error(429, "RESOURCE_EXHAUSTED"));
            Assert.Equal(("2", "2s"), (reply.Header("Retry-After"), reply["error.details.0.retryDelay"]));
        }
    }

    [Theory]
    [InlineData(Streamed, Hello)]
    [InlineData(InteractionsPath, "{model: 'scripted', input: 'a', stream: true}")]
    [InlineData(Chat, "{model: 'scripted', messages: {role: 'user', content: 'a'}, stream: true}")]
    public async Task ClientLeaves_FreesItsPlace(string path, string body)
    {
        Caller caller = await StartAsync(Endless().Open(OneAtATime));
        using (await caller.OpenAsync(path, body))
        {
            Assert.Equal(429, (await caller.PostAsync(Generate, Hello)).Status);
        }

        await UntilAsync(async () => (await caller.PostAsync(Generate, With("maxOutputTokens: 1"))).Status == 200);
        await StopAsync();
        Assert.DoesNotContain(Log, line => line.StartsWith("Error", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ReaderThatStalls_HoldsNobodyUp()
    {
        // Some megabytes of events, far more than the sockets between hold. The text is random, to be no loop.
        string text = "a" + new Random(1).GetString("#%&+<>@^~|QXZ", 3999);
        Caller caller = await StartAsync(ScriptedModel.Writing(text).Open(OneAtATime with { QueueLimit = 1 }));
        using HttpResponseMessage stalled = await caller.OpenAsync(
            Streamed,
            With("maxOutputTokens: 4000, responseLogprobs: true, logprobs: 20")
        );

        Assert.Equal("a", (await caller.PostAsync(Generate, With("maxOutputTokens: 1"))).Answer);
        Assert.Equal(text, (await Reply.ReadAsync(stalled)).Answer);
    }

    [Fact]
    public async Task ConcurrentRequests_EachGetTheirOwnAnswer()
    {
        Caller caller = await StartAsync();
        string[] values = [.. Enumerable.Range(0, 64).Select(index => $"value-{index}")];
        Reply[] replies = await Task.WhenAll(
            values.Select(value =>
                caller.PostAsync(
                    Streamed,
                    With($"responseMimeType: 'text/x.enum', responseSchema: {{enum: ['{value}']}}")
                )
            )
        );

        Assert.Equal(values, replies.Select(reply => reply.Answer));
    }

    [Fact]
    public async Task TooManyLargeBodiesAtOnce_Get429UntilOneEnds()
    {
        Options = Options with { MaxRequestBytes = 10_000 };
        Caller caller = await StartAsync(Endless().Open());
        string large = With("maxOutputTokens: 1").PadRight(10_000);
        string file = await caller.UploadAsync(new string('a', 3900));
        HttpResponseMessage[] held = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => caller.OpenAsync(Streamed, Hello.PadRight(9020)))
        );

        Assert.Contains(
            "too many large requests",
            (await caller.PostAsync(Generate, large)).Error(429, "RESOURCE_EXHAUSTED")
        );
        (await caller.PostAsync(Generate, Asking($"{{fileData: {{fileUri: '{file}'}}}}"))).Error(
            429,
            "RESOURCE_EXHAUSTED"
        );
        Array.ForEach(held, response => response.Dispose());
        await UntilAsync(async () => (await caller.PostAsync(Generate, large)).Status == 200);
    }

    [Fact]
    public async Task Stopping_FinishesTheAnswersInHand()
    {
        Options = Options with { DrainTime = TimeSpan.FromSeconds(60) };
        ScriptedModel model = Writing("All done.");
        model.Pause();
        Caller caller = await StartAsync(model.Open());
        using HttpResponseMessage stream = await caller.OpenAsync(Streamed, Hello);
        string id = (await caller.PostAsync(InteractionsPath, Interacting("background: true")))["id"]!;

        Task stopping = StopAsync();
        await UntilAsync(async () =>
            await Record.ExceptionAsync(() => caller.GetAsync("/healthz")) is HttpRequestException
        );
        model.Resume();

        Assert.Equal("All done.", (await Reply.ReadAsync(stream)).Answer);
        await stopping;
        Assert.Equal("All done.", (await (await StartAsync()).GetAsync($"{InteractionsPath}/{id}")).Answer);
    }

    [Fact]
    public async Task AnswerOutlastsTheDrain_EndsWithUnavailable()
    {
        Caller caller = await StartAsync(Endless().Open());
        Task<Reply> stream = Reply.ReadAsync(await caller.OpenAsync(Streamed, Hello));
        string id = (await caller.PostAsync(InteractionsPath, Interacting("background: true")))["id"]!;
        await StopAsync();
        Reply stored = await (await StartAsync()).GetAsync($"{InteractionsPath}/{id}");

        Assert.EndsWith("\"status\":\"UNAVAILABLE\"}}\n", (await stream).Body);
        Assert.Equal("failed", stored["status"]);
        Assert.Contains("The server stopped", stored["errors.0.message"]);
    }
}
