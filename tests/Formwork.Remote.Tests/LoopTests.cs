namespace Formwork.Remote.Tests;

public sealed class LoopTests : RemoteTest
{
    private const string Runner = """
        {"type": "object", "properties": {"records": {"type": "array"}, "name": {"type": "string"}},
         "required": ["records", "name"]}
        """;

    private static readonly Script Looping = new(["{\"records\": [", .. Enumerable.Repeat("\"CR\", ", 300)]);

    [Theory]
    [InlineData("llama-server", ", \"name\": \"Ada\"}")]
    [InlineData("gemini", """{"records": ["CR"], "name": "Ada"}""")]
    public async Task ListThatLoops_IsClosedAndTheLaterValuesAreAskedFor(string engine, string next)
    {
        Candidate answer = await AskAsync(await StartAsync(engine, Looping, new Script(next)), Request(Runner));

        Assert.Equal(("""{"records": ["CR"], "name": "Ada"}""", FinishReason.Stop), (answer.Text, answer.Reason));
        Assert.Contains(engine == "gemini" ? "2 attempts" : "Overruled at /records: it kept repeating", answer.Message);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task StreamThatCannotGoOnAfterALoop_IsClosedAndNamesItsPlaceholders(string engine)
    {
        Candidate answer = await AskAsync(
            await StartAsync(engine, Looping, Looping),
            Request(Runner) with
            {
                IsStreamed = true,
            }
        );

        Assert.Equal(("""{"records": ["CR"],"name":""}""", FinishReason.MaxTokens), (answer.Text, answer.Reason));
        Assert.Equal(
            [("/records", OverruleCause.Loop), ("/name", OverruleCause.Placeholder)],
            answer.End.Overruled.Select(field => (field.Pointer, field.Cause))
        );
    }

    [Theory]
    [InlineData("Go.", 1)]
    [InlineData("Say it 300 times.", 300)]
    public async Task PlainText_IsEndedUnlessItsRepeatsWereAskedFor(string prompt, int copies)
    {
        MockEngine mock = await StartAsync("vllm", new Script([.. Enumerable.Repeat("I like tea.\n", 300)]));

        Candidate answer = await AskAsync(mock, new GenerationRequest { Messages = [new Message(Role.User, prompt)] });

        Assert.Equal(copies, answer.Text.AsSpan().Count("I like tea."));
        Assert.Equal(copies == 1, answer.End.Overruled.Any());
    }
}
