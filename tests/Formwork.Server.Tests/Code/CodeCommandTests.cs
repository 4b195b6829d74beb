using Formwork.Cli.Tests;
using Formwork.Tests;

namespace Formwork.Server.Tests;

/// <summary>The real program runs the code, and a server in this process stands for its remote model.</summary>
public sealed class CodeCommandTests : Sandbox
{
    [Fact]
    public async Task Generate_GivesTheCodeItsFileAndShowsItOnStderr()
    {
        await using var remote = new Remote();

        Outcome outcome = await RunAsync([
            "generate",
            "Add up the amounts.",
            "--file",
            Write("order.csv", CodingModel.Order),
            .. await remote.FlagsAsync("order.csv"),
        ]);

        Assert.True(outcome.ExitCode == 0, outcome.Stderr);
        Assert.Equal(CodingModel.Total, outcome.Stdout.Trim());
        Assert.Matches(@"(?s)Running:\s+import csv.*It printed:\s+122\.85", outcome.Stderr);
    }

    [Fact]
    public async Task Extract_GivesTheCodeEachRecord()
    {
        await using var remote = new Remote();

        Outcome outcome = await RunAsync([
            "extract",
            Write("a.txt", CodingModel.Order),
            Write("b.txt", "item,amount\nbolts,1\nnuts,2\n"),
            .. await remote.FlagsAsync("record.txt"),
        ]);

        Assert.Equal(
            ["122.85", "3"],
            outcome.Stdout.Trim().Split('\n').Select(row => Reply.At(JsonNode.Parse(row), "data.total"))
        );
    }

    [Theory]
    [InlineData("generate", "--run-code", "Go.")]
    [InlineData("serve", "--allow-code")]
    public async Task WithNoSandbox_NothingRuns(params string[] words)
    {
        Variables["FORMWORK_SANDBOX"] = "off";

        Outcome outcome = await RunAsync([.. words, "--model", "sample"]);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Stdout));
        Assert.Contains($"{words[1]}: There is no sandbox", outcome.Stderr);
    }

    private sealed class Remote : ServerTest
    {
        public async Task<string[]> FlagsAsync(string file)
        {
            CodingModel.RequireSandbox();
            var model = new CodingModel(CodingModel.Summing(file));

            // A remote model is asked for a choice as a JSON string.
            Caller server = await StartAsync(
                Replying(prompt =>
                        model.Reply(prompt) switch
                        {
                            ("run_python" or "none") and var choice => $"\"{choice}\"",
                            var other => other,
                        }
                    )
                    .Open()
            );
            return ["--run-code", "--schema", CodingModel.Schema, "--model", $"{server.Url}/v1"];
        }
    }
}
