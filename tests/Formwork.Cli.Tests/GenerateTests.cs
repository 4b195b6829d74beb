using System.Text.Json;

namespace Formwork.Cli.Tests;

public sealed class GenerateTests : Sandbox
{
    private static readonly string[] Generate = ["generate", "Go.", "--model", "sample"];

    [Fact]
    public async Task SampleModel_FitsTheSchemaRepeatsBySeedAndNamesItself()
    {
        string schema = Example("resume.schema.json");
        Outcome first = await RunAsync([.. Generate, "--schema", schema, "--seed", "1"]);

        first.ResultFitting(File.ReadAllText(schema));
        Assert.Contains("made up", first.Stderr);
        Assert.Equal(first.Stdout, (await RunAsync([.. Generate, "--schema", schema, "--seed", "1"])).Stdout);
        Assert.NotEqual(first.Stdout, (await RunAsync([.. Generate, "--schema", schema, "--seed", "2"])).Stdout);
    }

    [Fact]
    public async Task Explain_ListsEachFieldOnStderrAndNeedsFields()
    {
        string schema = Example("booking.schema.json");
        Outcome explained = await RunAsync([.. Generate, "--schema", schema, "--explain"]);

        explained.ResultFitting("""{"required": ["guest", "room", "meal"]}""");
        Assert.Matches(
            @"/guest +\d+%  overruled: .+  characters \d+ to \d+ of the prompt\s+/room +\d+%\s+/meal",
            explained.Stderr
        );
        Assert.Contains("--explain needs", (await RunAsync([.. Generate, "--explain"])).Stderr);
    }

    [Fact]
    public async Task Think_ShowsTheThoughtOnStderrAndKeepsStdoutValid()
    {
        string schema = Example("resume.schema.json");
        Outcome free = await RunAsync([.. Generate, "--schema", schema, "--think"]);
        Outcome bounded = await RunAsync([.. Generate, "--schema", schema, "--think-budget", "5", "--stats"]);

        free.ResultFitting(File.ReadAllText(schema));
        bounded.ResultFitting(File.ReadAllText(schema));
        Assert.Contains("This is a made-up answer", free.Stderr);
        Assert.Contains(" 5 of thought, ", bounded.Stderr);
    }

    [Fact]
    public async Task GeminiSchemaInYaml_KeepsItsPropertyOrdering()
    {
        JsonElement answer = (await RunAsync([.. Generate, "--schema", Example("forecast.schema.yaml")])).ResultFitting(
            """{"properties": {"weather": {"enum": ["sun", "rain", "snow"]}, "degrees": {"type": ["integer", "null"], "minimum": -60, "maximum": 60}}}"""
        );

        Assert.Equal(["city", "degrees", "weather"], answer.EnumerateObject().Select(property => property.Name));
    }

    [Fact]
    public async Task KeyOrderFlag_OrdersTheAnswer()
    {
        const string schema =
            """{"type": "object", "properties": {"b": {"const": 1}, "a": {"const": "é"}}, "required": ["a", "b"]}""";
        Variables["LANG"] = Variables["LC_ALL"] = "en_US.ISO-8859-1";

        JsonElement answer = (
            await RunAsync([.. Generate, "--schema", schema, "--key-order", "alphabetical"])
        ).ResultFitting(schema);

        Assert.Equal(["a", "b"], answer.EnumerateObject().Select(property => property.Name));
    }

    [Fact]
    public async Task SchemaOnStdinInGeminisDialect_IsUsed() =>
        Assert.Equal(
            "101",
            (await PipeAsync("type: integer\nenum: ['101']", [.. Generate, "--schema", "-", "--dialect", "gemini"]))
                .Result()
                .Trim()
        );

    [Fact]
    public async Task Enum_IsBareAndTakesEscapedCommas() =>
        Assert.Contains(
            (await RunAsync([.. Generate, "--enum", @"yes\, gladly , no\, thanks"])).Result(),
            new[] { "yes, gladly", "no, thanks" }
        );

    [Fact]
    public async Task JsonFlag_GivesJson() => (await RunAsync([.. Generate, "--json"])).ResultFitting("{}");

    [Fact]
    public async Task SchemaWarningAndIdleOption_AreEachReportedOnce()
    {
        string schema = Write("typo.yaml", "type: string\nmaxLenght: 3");

        Outcome outcome = await RunAsync([.. Generate, "--schema", schema, "--stop", "x"]);

        outcome.ResultFitting("""{"type": "string"}""");
        string[] warnings =
        [
            .. outcome.Stderr.Split('\n').Where(line => line.StartsWith("warning: ", StringComparison.Ordinal)),
        ];
        Assert.StartsWith(
            "warning: typo.yaml:2: at /maxLenght",
            Assert.Single(warnings, line => line.Contains("maxLenght", StringComparison.Ordinal))
        );
        Assert.Single(warnings, line => line.Contains("stop", StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public async Task UnsatisfiableSchema_FailsBeforeAnyDownload()
    {
        string schema = Write("never.json", """{"type": "integer", "minimum": 5, "maximum": 4}""");

        Assert.StartsWith(
            "error: never.json:1:",
            (await RunAsync("generate", "Go.", "--schema", schema, "--model", "acme/tiny")).Error(1)
        );
        Assert.Empty(Mock.Hub.Requests);
    }

    [Fact]
    public async Task ShortestAnswerCannotFit_IsSaidUpFront() =>
        Assert.Contains(
            "--max-tokens",
            (await RunAsync([.. Generate, "--schema", Example("resume.schema.json"), "--max-tokens", "2"])).Error(2)
        );

    [Theory]
    [InlineData("INT", 130, "error: Interrupted.")]
    [InlineData("TERM", 143, "error: Terminated.")]
    public async Task SignalWhileWaitingForStdin_EndsWithOneMessage(string signal, int exitCode, string expected)
    {
        RunningProgram program = Start("generate", "--model", "sample");
        await program.WaitForNoteAsync("Waiting for the prompt");
        await program.SignalAsync(signal);

        Assert.Equal(expected, (await program.WaitAsync()).Error(exitCode));
    }

    [Fact]
    public async Task ReaderLeaves_EndsWithOneMessage()
    {
        Prerequisites.Require(!OperatingSystem.IsWindows(), "Windows does not report a closed pipe.");
        RunningProgram program = Start([.. Generate, "--json", "--file", "-"]);
        program.CloseStdout();
        await program.SendAndCloseAsync("text");

        Assert.Contains("closed it before the end", (await program.WaitAsync()).Error(141));
    }
}
