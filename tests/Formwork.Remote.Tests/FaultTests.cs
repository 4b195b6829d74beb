using System.Diagnostics;
using System.Text.Json;
using Json.Schema;

namespace Formwork.Remote.Tests;

public sealed class FaultTests : RemoteTest
{
    [Theory]
    [MemberData(nameof(Engines))]
    public async Task ValidAnswer_ComesWithItsUsage_FromOneRequest(string engine)
    {
        MockEngine mock = await StartAsync(engine, Good);
        IGenerator model = await OpenAsync(mock);

        GenerationResponse response = await AskAsync(
            model,
            Request() with
            {
                Sampling = new()
                {
                    Temperature = 0.5,
                    TopK = 5,
                    TopP = 0.9,
                    Seed = -7,
                },
                MaxOutputTokens = 99,
            }
        );

        Assert.Equal(("invented-7b", new Usage(Wire.PromptTokens, 5)), (response.Model, response.Usage));
        Assert.Equal(
            (Ada, FinishReason.Stop, null),
            response.Candidates.Select(answer => (answer.Text, answer.Reason, answer.Message)).Single()
        );
        Assert.Equal(120, (int)mock.Wire.SchemaOf(Assert.Single(mock.Requests))!["properties"]!["age"]!["maximum"]!);
        Assert.Equal(Wire.PromptTokens, await model.CountTokensAsync(Request(), Cancellation));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task UnconstrainedText_EmptyReply_CutStream_AndErrorInTheStream_AreAskedAgain(string engine)
    {
        Options.Attempts = 5;
        MockEngine mock = await StartAsync(
            engine,
            new("Sure", "! Here"),
            new(),
            new("{\"name\": \"A") { Ending = Ending.Cut },
            new("{") { Ending = Ending.Error },
            Good
        );

        Candidate answer = await AskAsync(mock);

        Assert.Equal((Ada, "It took 5 attempts to get a valid answer."), (answer.Text, answer.Message));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task AnswerThatStaysInvalid_IsToldItsFault_ThenFails(string engine)
    {
        MockEngine mock = await StartAsync(engine, new Script("{\"name\": \"Ada\", \"age\": ", "360", "}"));

        ModelException error = await Assert.ThrowsAsync<ModelException>(() => AskAsync(mock));

        Assert.Equal(3, mock.Requests.Count);
        Assert.Contains(
            """no valid answer in 3 attempts. The answer breaks the schema at /age, where the rule is {"type":"integer","minimum":0,"maximum":120}""",
            error.Message
        );
        Assert.DoesNotContain("Ada", error.Message);
        Assert.Contains("breaks the schema at /age", mock[2].ToJsonString());
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task AnswerCutAtTheTokenLimit_IsClosed_AndSaysSo(string engine)
    {
        Candidate answer = await AskAsync(
            await StartAsync(engine, new Script("{\"name\": \"", "A\\u00") { Ending = Ending.Length })
        );

        Assert.Equal(FinishReason.MaxTokens, answer.Reason);
        Assert.InRange((int)JsonNode.Parse(answer.Text)!["age"]!, 0, 120);
        Assert.Contains("was closed", answer.Message);
        Assert.Contains(new OverruledField("/age", OverruleCause.Placeholder), answer.End.Overruled);
    }

    [Fact]
    public async Task RepeatedKey_IsNamedAsTheFault()
    {
        MockEngine mock = await StartAsync(
            "llama-server",
            new Script("{\"crates\": {\"plum\": 9, \"plum", "\":", " 9}}")
        );

        Assert.Contains(
            "the same key twice in the object at /crates",
            (await Assert.ThrowsAsync<ModelException>(() => AskAsync(mock, Request(AnswerFormat.AnyJson)))).Message
        );
    }

    [Fact]
    public async Task AnswerThatIsDamagedAnywhere_IsValidOrAnError()
    {
        const string Whole = """{"name": "A\u00e9\ud83d\ude00\"", "age": 10}""";
        var oracle = JsonSchema.FromText(Person);
        Script[] scripts =
        [
            .. Enumerable
                .Range(1, Whole.Length - 1)
                .SelectMany(length =>
                    new Script[]
                    {
                        new(Whole[..length]) { Ending = Ending.Length },
                        new(Whole[..length], Whole[(length + 1)..]),
                        new(Whole[..length], "\"", Whole[length..]),
                    }
                ),
        ];
        Options.Attempts = 1;
        IGenerator model = await OpenAsync(await StartAsync("vllm", scripts));

        foreach (Script script in scripts)
        {
            try
            {
                Assert.True(oracle.Evaluate(JsonElement.Parse((await AskAsync(model)).Candidates[0].Text)).IsValid);
            }
            catch (ModelException error) when (script.Ending != Ending.Length)
            {
                Assert.Contains("no valid answer", error.Message);
            }
        }
    }

    [Theory]
    [InlineData("vllm")]
    [InlineData("gemini")]
    public async Task TooManyRequests_WaitsAsLongAsItIsTold(string engine)
    {
        MockEngine mock = await StartAsync(
            engine,
            Script.Fails(429, "Slow down.") with
            {
                RetryAfterSeconds = 1,
            },
            Good
        );
        long start = Stopwatch.GetTimestamp();

        Assert.Equal(Ada, (await AskAsync(mock)).Text);
        Assert.True(Stopwatch.GetElapsedTime(start).TotalSeconds > 0.9);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task TooManyRequests_ForAnHour_IsPassedOn(string engine)
    {
        MockEngine mock = await StartAsync(
            engine,
            Script.Fails(429, "Quota used up.") with
            {
                RetryAfterSeconds = 3600,
            }
        );

        Assert.Equal(TimeSpan.FromHours(1), (await Assert.ThrowsAsync<BusyException>(() => AskAsync(mock))).RetryAfter);
        Assert.Single(mock.Requests);
    }

    [Theory]
    [InlineData("vllm", true)]
    [InlineData("gemini", false)]
    [InlineData("ollama", false)]
    public async Task Hang_EndsInAnErrorThatNamesTheTimeout(string engine, bool isBeforeHeaders)
    {
        MockEngine mock = await StartAsync(
            engine,
            isBeforeHeaders
                ? new Script { Gate = new TaskCompletionSource().Task }
                : new Script("{") { Ending = Ending.Hang }
        );
        (Options.Timeout, Options.Attempts) = (TimeSpan.FromSeconds(2), 1);

        Assert.Contains("was silent for 2 s", (await Assert.ThrowsAsync<ModelException>(() => AskAsync(mock))).Message);
    }

    [Theory]
    [InlineData(
        "llama-server",
        "request (40000 tokens) exceeds the available context size (32768 tokens), try increasing it"
    )]
    [InlineData(
        "vllm",
        "This model's maximum context length is 32768 tokens. However, your request has 40000 input tokens."
    )]
    public async Task PromptOverTheContext_IsTheRequestsFault(string engine, string message)
    {
        MockEngine mock = await StartAsync(engine, Script.Fails(400, message));

        Assert.Contains("does not fit", (await Assert.ThrowsAsync<RequestException>(() => AskAsync(mock))).Message);
    }

    [Fact]
    public async Task Ollama_IsForbiddenToCutThePrompt()
    {
        MockEngine mock = await StartAsync("ollama", Good);
        await AskAsync(mock);

        Assert.Equal(
            (false, false, 16_384),
            ((bool)mock[0]["truncate"]!, (bool)mock[0]["shift"]!, (int)mock[0]["options"]!["num_ctx"]!)
        );
    }

    [Theory]
    [InlineData("vllm", "Bearer invented-secret")]
    [InlineData("gemini", "invented-secret")]
    public async Task Key_IsSent_AndNeverShown(string engine, string header)
    {
        Options = new RemoteOptions { Key = "invented-secret" };
        MockEngine mock = await StartAsync(engine, Script.Fails(401, "Incorrect key: invented-secret"));

        ModelException error = await Assert.ThrowsAsync<ModelException>(() => AskAsync(mock));

        Assert.All(mock.Keys, key => Assert.Equal(header, key));
        Assert.Contains("FORMWORK_REMOTE_KEY", error.Message);
        Assert.DoesNotContain("invented-secret", error.ToString());
    }

    [Fact]
    public async Task GooglesKey_GoesToNoOtherHost()
    {
        Options = new RemoteOptions { Key = null, GoogleKey = "invented-secret" };
        MockEngine mock = await StartAsync("gemini", Good);
        await AskAsync(mock);

        Assert.All(mock.Keys, Assert.Empty);
    }

    [Theory]
    [InlineData("http://user:invented-secret@{0}", "password or a query")]
    [InlineData("http://{0}/?key=invented-secret", "password or a query")]
    [InlineData("vlm+http://{0}", "no engine 'vlm'")]
    [InlineData("http://{0},{0}", "URL 2 is malformed")]
    [InlineData("http://{0}#one,http://{0}#two", "different engines or models")]
    [InlineData("http://{0}/wrong", "lists no models")]
    public async Task BadUrl_IsRefusedWithItsRemedy(string url, string expected)
    {
        MockEngine mock = await StartAsync("vllm", Good);

        ModelException error = await Assert.ThrowsAsync<ModelException>(() =>
            OpenAsync(url.Replace("{0}", new Uri(mock.Url).Authority, StringComparison.Ordinal))
        );

        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain("invented-secret", error.Message);
    }

    [Theory]
    [InlineData("{0}/", "example/invented-7b")]
    [InlineData("{0}/v1/", "example/invented-7b")]
    [InlineData("{0}/v1/chat/completions", "example/invented-7b")]
    [InlineData("vllm+{0}/v1#example/adapter", "example/adapter")]
    public async Task Url_MayBeWrittenAsClientsWriteIt(string url, string model)
    {
        MockEngine mock = await StartAsync("vllm", Good);
        await AskAsync(await OpenAsync(url.Replace("{0}", mock.Url, StringComparison.Ordinal)));

        Assert.Equal(model, (string?)mock[0]["model"]);
    }
}
