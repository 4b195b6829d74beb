using System.Text.RegularExpressions;
using Formwork.Cli.Tests;

namespace Formwork.Server.Tests;

/// <summary>The real program, as a process of its own.</summary>
public sealed partial class ProgramTests : Sandbox
{
    public ProgramTests()
    {
        Variables["FORMWORK_DATA_DIR"] = "data";
        Variables["FORMWORK_PORT"] = "0";
    }

    [Fact]
    public async Task Settings_ComeFromFlagsThenVariablesThenTheFile()
    {
        Write(
            "settings.json",
            System.Text.Encoding.Unicode.GetBytes(
                "\uFEFF"
                    + """
                    { // All but the last two are overruled.
                      "Model": "missing.gguf", "ApiKey": ["from-file"], "Port": 1, "contextSize": 500, "Alias": ["small=sample", "@=sample"], "Lenient": true, "AllowHost": ["file.test"], }
                    """
            )
        );
        Variables["FORMWORK_CONFIG"] = "settings.json";
        Variables["FORMWORK_API_KEY"] = "one, --two";
        Variables["FORMWORK_CONTEXT_SIZE"] = "600";
        Variables["FORMWORK_ALIAS"] = "a:b=sample";
        (RunningProgram program, Caller caller) = await ServeAsync("--context-size", "700");

        Assert.Equal(
            "700",
            (await caller.As("--two").GetAsync("/v1/models/a:b", "Host: file.test")).Ok()["inputTokenLimit"]
        );
        Assert.Equal(400, (await caller.As("from-file").GetAsync("/v1/models")).Status);
        (await caller.As("one").PostAsync("/v1/models/a:b:generateContent", Hello)).Ok();
        await program.SignalAsync("TERM");
        Outcome outcome = await program.WaitAsync();
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("POST /v1/models/a:b:generateContent 200", outcome.Stderr);
    }

    [Theory]
    [InlineData("--host 0.0.0.0", "", "needs a key")]
    [InlineData("--host 8080", "", "--host takes an IP address")]
    [InlineData("--alias fast", "", "--alias takes NAME=MODEL")]
    [InlineData("--allow-origin localhost:3000", "", "--allow-origin takes")]
    [InlineData(
        "--config a.json",
        """{"QueueLimt": 1}""",
        "a.json: There is no setting 'QueueLimt'. Did you mean 'QueueLimit'?"
    )]
    [InlineData("--config a.json", """{"Parallel": "many"}""", "a.json: Parallel: --parallel takes a whole number")]
    [InlineData("--config a.json", "{\n\"ApiKey\": secret}", "a.json:2: This is not valid JSON")]
    public async Task WrongSetting_ExitsWith2(string flags, string file, string expected)
    {
        Write("a.json", file);

        Assert.Contains(expected, (await RunAsync(["serve", "--model", "sample", .. flags.Split(' ')])).Error(2));
    }

    [Fact]
    public async Task PortInUse_IsOneClearError()
    {
        (_, Caller caller) = await ServeAsync();

        Assert.Contains(
            "is in use",
            (await RunAsync("serve", "--model", "sample", "--port", caller.Url.Split(':')[^1])).Error(1)
        );
    }

    [Fact]
    public async Task Kill_LosesNothingThatWasAcknowledged()
    {
        (RunningProgram program, Caller caller) = await ServeAsync("--parallel", "1");
        string file = await caller.UploadAsync("Kept.");
        string upload = await caller.StartUploadAsync(8);
        (await caller.SendChunkAsync(upload, "upload", 0, "Half")).Ok();
        Reply answered = await caller.PostAsync(InteractionsPath, Interacting());
        string slow = Interacting(
            "background: true, generation_config: {max_output_tokens: 900000}, response_format: {type: 'array', items: {type: 'integer'}, minItems: 100000}"
        );
        string cutOff = "";
        for (int queued = 0; queued < 8; queued++)
        {
            cutOff = (await caller.PostAsync(InteractionsPath, slow)).Ok()["id"]!;
        }

        await program.SignalAsync("KILL");
        await program.WaitAsync();
        (_, Caller again) = await ServeAsync();

        Assert.Equal("Kept.", (await again.GetAsync($"/v1beta/{file}:download?alt=media")).Body);
        Assert.Equal(answered.Body, (await again.GetAsync($"{InteractionsPath}/{answered["id"]}")).Body);
        Assert.Equal("failed", (await again.GetAsync($"{InteractionsPath}/{cutOff}"))["status"]);
        Reply finished = await again.SendChunkAsync(upload[caller.Url.Length..], "upload, finalize", 4, "way.");
        Assert.Equal("Halfway.", (await again.GetAsync(finished.Ok()["file.downloadUri"]!)).Body);
    }

    [Fact]
    public async Task EveryFlagInTheHelp_IsInTheManual()
    {
        string manual = File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "docs", "server.md"));
        string[] flags =
        [
            .. FlagName().Matches((await RunAsync("serve", "--help")).Stdout).Select(match => match.Value),
        ];

        Assert.Contains("--drain-seconds", flags);
        Assert.All(flags.Except(["--help"]), flag => Assert.Contains($"`{flag}", manual));
    }

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex FlagName();

    private async Task<(RunningProgram Program, Caller Caller)> ServeAsync(params string[] flags)
    {
        RunningProgram program = Start(["serve", "--model", "sample", .. flags]);
        return (program, new Caller((await program.ReadLineAsync()).Split(' ')[^1]));
    }
}
