namespace Formwork.Remote.Tests;

public sealed class StreamTests : RemoteTest
{
    private static readonly Script GoesWrong = new("{\"name\": \"", "Ada", "\", \"age\": ", "\"old\"", "}");

    private readonly List<string> _deltas = [];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Text_ComesAsItArrives(string engine)
    {
        await StreamAsync(await StartAsync(engine, Good));

        Assert.Equal(Good.Pieces, _deltas);
    }

    [Theory]
    [InlineData("ollama")]
    [InlineData("gemini")]
    [InlineData("openai")]
    public async Task ForbiddenByte_IsNeverSent_AndEndsTheStream_WhereTheEngineCannotGoOn(string engine)
    {
        MockEngine mock = await StartAsync(engine, GoesWrong, Good);

        Assert.Contains("at /age", (await Assert.ThrowsAsync<ModelException>(() => StreamAsync(mock))).Message);
        Assert.Equal("{\"name\": \"Ada\", \"age\": ", string.Concat(_deltas));
        Assert.Single(mock.Requests);
    }

    [Theory]
    [InlineData("vllm", "36}")]
    [InlineData("sglang", "36}")]
    [InlineData("llama-server", "36}")]
    [InlineData("llama-server", Ada)]
    public async Task ForbiddenByte_IsNeverSent_AndTheEngineGoesOnFromWhatWas(string engine, string rest)
    {
        MockEngine mock = await StartAsync(
            engine,
            GoesWrong,
            new Script([.. rest.Chunk(3).Select(piece => new string(piece))])
        );

        await StreamAsync(mock);

        Assert.Equal(Ada, string.Concat(_deltas));
        Assert.Equal("{\"name\": \"Ada\", \"age\": ", (string?)mock[1]["messages"]!.AsArray()[^1]!["content"]);
        Assert.True((bool)mock[1]["continue_final_message"]!);
    }

    [Fact]
    public async Task CutStream_GoesOn_ButNotWithANewAnswer()
    {
        MockEngine mock = await StartAsync(
            "vllm",
            new("{\"name\": \"A") { Ending = Ending.Cut },
            new("{\"", "name\": \"Bo\", \"age\": 1}"),
            new("da\", \"age\": 36}")
        );

        await StreamAsync(mock);

        Assert.Equal(Ada, string.Concat(_deltas));
    }

    [Fact]
    public async Task MissBeforeAnyTextWentOut_IsAskedAgain()
    {
        await StreamAsync(await StartAsync("gemini", new("{", "\"", "title\": 1}"), Good));

        Assert.Equal(Ada, string.Concat(_deltas));
    }

    [Fact]
    public async Task WhitespaceAndChatterAroundAWholeAnswer_AreLeftOut()
    {
        await StreamAsync(await StartAsync("openai", new Script("\n ", Ada + "\n", "Anything", " else?")));

        Assert.Equal(Ada, string.Concat(_deltas));
    }

    [Fact]
    public async Task LeavingTheStream_FreesTheServer()
    {
        Limits = new ModelOptions { Parallel = 1 };
        IGenerator model = await OpenAsync(
            await StartAsync("vllm", new("{\"name\": \"A") { Ending = Ending.Hang }, Good)
        );

        await model
            .GenerateAsync(Request() with { IsStreamed = true }, Cancellation)
            .FirstAsync(item => item is TextDelta, Cancellation);

        Assert.Equal(Ada, (await AskAsync(model)).Candidates[0].Text);
    }

    private async Task StreamAsync(MockEngine mock)
    {
        await foreach (
            TextDelta delta in (await OpenAsync(mock))
                .GenerateAsync(Request() with { IsStreamed = true }, Cancellation)
                .OfType<TextDelta>()
        )
        {
            _deltas.Add(delta.Text);
        }
    }
}
