using System.Text.Json;

namespace Formwork.Cli.Tests;

public sealed class RealModelTests : Sandbox
{
    private const string LongList = """{"type": "array", "items": {"type": "integer"}, "minItems": 1500}""";

    private static string Model => Prerequisites.Shared("models/smollm2-135m-instruct.gguf");

    private static string[] Generate => ["generate", "--model", Model, "--threads", "1", "--temperature", "0"];

    [Fact]
    public async Task ReadmesFirstCommand_ReadsTheResumeWithNoChatter()
    {
        Outcome outcome = await RunAsync([.. Readme.FirstCommand, "--threads", "1"]);

        Assert.Equal($"Using {Path.GetFileNameWithoutExtension(Model)}.\n", outcome.Stderr);
        JsonElement answer = outcome.ResultFitting(File.ReadAllText(Example("resume.schema.json")));
        Assert.Equal("Maya Okafor", answer.GetProperty("name").GetString());
        Assert.Equal("maya.okafor@example.com", answer.GetProperty("email").GetString());
    }

    [Fact]
    public async Task PlainText_EndsAtItsStopSequence()
    {
        string text = (
            await RunAsync([
                .. Generate,
                "What is the capital of France?",
                "--system",
                "Be brief.",
                "--stop",
                ".",
                "--max-tokens",
                "40",
            ])
        ).Result();

        Assert.EndsWith("Paris", text);
    }

    [Fact]
    public async Task TokenLimit_ClosesTheJsonAndWarns()
    {
        const string schema =
            """{"type": "object", "properties": {"story": {"type": "string"}}, "required": ["story"]}""";

        Outcome outcome = await RunAsync([
            .. Generate,
            "Tell a long story about a fox.",
            "--schema",
            schema,
            "--max-tokens",
            "9",
        ]);

        outcome.ResultFitting(schema);
        Assert.Matches("warning: .*limit", outcome.Stderr);
    }

    [Fact]
    public async Task PromptLongerThanTheContext_IsRefused()
    {
        string file = Write("long.txt", string.Concat(Enumerable.Repeat("word ", 2000)));

        Assert.Contains(
            "--context-size",
            (await RunAsync([.. Generate, "--file", file, "--context-size", "512"])).Error(1)
        );
    }

    [Fact]
    public async Task CtrlCWhileStreaming_EndsWithOneMessage()
    {
        RunningProgram program = Start([.. Generate, "--file", Write("ask.txt", "Count."), "--schema", LongList]);
        await program.WaitForOutputAsync();
        await program.SignalAsync("INT");

        Assert.Equal("error: Interrupted.", (await program.WaitAsync()).Error(130));
    }

    [Fact]
    public async Task ModelCutShort_IsNamed()
    {
        byte[] start = new byte[4_000_000];
        using (FileStream whole = File.OpenRead(Model))
        {
            whole.ReadExactly(start);
        }

        Outcome outcome = await RunAsync("generate", "Hi.", "--model", Write("cut.gguf", start));

        Assert.Equal(outcome.Stderr.TrimEnd(), outcome.Error(1));
        Assert.Contains("cut.gguf", outcome.Stderr);
    }

    [Fact]
    public async Task NativeLibraryMissing_IsSaid()
    {
        UseBareCopy();

        Assert.Contains("llama.cpp", (await RunAsync([.. Generate, "Hi."])).Error(1));
    }
}
