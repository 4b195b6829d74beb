namespace Formwork.Remote.Tests;

public sealed class FleetTests : RemoteTest
{
    [Fact]
    public async Task Work_GoesToTheServerWithTheLeast()
    {
        var gate = new TaskCompletionSource();
        (MockEngine slow, MockEngine quick) = (
            await StartAsync("vllm", Good with { Gate = gate.Task }),
            await StartAsync("vllm", Good)
        );
        IGenerator model = await OpenAsync(slow, quick);

        Task held = AskAsync(model);
        await UntilAsync(() => !slow.Requests.IsEmpty);
        for (int count = 0; count < 5; count++)
        {
            await AskAsync(model);
        }

        gate.SetResult();
        await held;
        Assert.Equal((1, 5, 2), (slow.Requests.Count, quick.Requests.Count, model.Model.Servers));
    }

    [Fact]
    public async Task ServerThatDiesWithAnswersInHand_LosesNone()
    {
        // A quick server would take nearly all of the work.
        var gate = new TaskCompletionSource();
        (MockEngine dying, MockEngine other) = (
            await StartAsync("llama-server", new Script("{\"name\": \"B") { Ending = Ending.Hang }),
            await StartAsync("llama-server", Good with { Gate = gate.Task })
        );
        IGenerator model = await OpenAsync(dying, other);

        Task<GenerationResponse[]> all = Task.WhenAll(Enumerable.Range(0, 60).Select(_ => AskAsync(model)));
        await UntilAsync(() => dying.Requests.Count >= 8);
        gate.SetResult();
        await dying.StopAsync();

        Assert.All(await all, response => Assert.Equal(Ada, response.Candidates[0].Text));
    }

    [Fact]
    public async Task ServerThatKeepsFailing_IsLeftAlone()
    {
        Options = new RemoteOptions { Key = null, RetryDelay = TimeSpan.FromMilliseconds(300) };
        (MockEngine failing, MockEngine other) = (
            await StartAsync("vllm", Script.Fails(502, "Bad Gateway")),
            await StartAsync("vllm", Good)
        );
        IGenerator model = await OpenAsync(failing, other);

        await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => AskAsync(model)));

        Assert.Equal(100, other.Requests.Count);
        Assert.InRange(failing.Requests.Count, 4, 30);
    }

    [Fact]
    public async Task TooManyRequests_HalvesWhatIsSentAtOnce()
    {
        Limits = new ModelOptions { Parallel = 8, QueueLimit = 0 };
        var gate = new TaskCompletionSource();
        MockEngine mock = await StartAsync(
            "vllm",
            Script.Fails(429, "Slow down."),
            Good,
            Good with
            {
                Gate = gate.Task,
            }
        );
        IGenerator model = await OpenAsync(mock);
        await AskAsync(model);

        Task[] held = [.. Enumerable.Range(0, 4).Select(_ => AskAsync(model))];
        await UntilAsync(() => mock.Requests.Count == 6);
        Exception? fifth = await Record.ExceptionAsync(() =>
            AskAsync(model).WaitAsync(TimeSpan.FromSeconds(10), Cancellation)
        );
        gate.SetResult();
        await Task.WhenAll(held);

        Assert.IsType<BusyException>(fifth);
    }

    [Fact]
    public async Task ServerThatIsDownAtTheStart_IsReported_AndTheOthersServe()
    {
        List<string> warnings = [];
        Options = new RemoteOptions
        {
            Key = null,
            RetryDelay = TimeSpan.FromMilliseconds(1),
            Warn = warnings.Add,
        };
        (MockEngine down, MockEngine up) = (await StartAsync("vllm", Good), await StartAsync("vllm", Good));
        await down.StopAsync();

        Assert.Equal(Ada, (await AskAsync(await OpenAsync(down, up))).Candidates[0].Text);
        Assert.StartsWith($"{down.Url} cannot be reached", Assert.Single(warnings));
        await Assert.ThrowsAsync<ModelException>(() => OpenAsync(down));
    }

    [Fact]
    public async Task ServersOfDifferentKinds_AreRefused()
    {
        MockEngine[] mocks = [await StartAsync("vllm", Good), await StartAsync("ollama", Good)];

        Assert.Contains(
            "must run the same",
            (await Assert.ThrowsAsync<ModelException>(() => OpenAsync(mocks))).Message
        );
    }
}
