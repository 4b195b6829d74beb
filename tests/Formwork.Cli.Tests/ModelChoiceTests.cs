using Formwork.Tests.ModelStore;

namespace Formwork.Cli.Tests;

public sealed class ModelChoiceTests : Sandbox
{
    [Fact]
    public async Task NoModelAndNoHub_ReadmesFirstCommandMakesValuesUpAndSaysSo()
    {
        UseBareCopy();
        Mock.HubFaults.Enqueue(_ => new Reply(503));

        Outcome outcome = await RunAsync(Readme.FirstCommand);

        outcome.ResultFitting(File.ReadAllText(Example("resume.schema.json")));
        Assert.Contains("the values are made up", outcome.Stderr);
        Assert.Single(Mock.Hub.Requests);
    }

    [Fact]
    public async Task NoModelAndNoFallback_NamesTheWaysOut()
    {
        UseBareCopy();
        Variables["HF_HUB_OFFLINE"] = "1";

        string error = (await RunAsync("generate", "Hi.")).Error(1);

        Assert.All(["HF_HUB_OFFLINE", "--model", "FORMWORK_MODELS", "sample"], way => Assert.Contains(way, error));
        Assert.Empty(Mock.Hub.Requests);
    }

    [Fact]
    public async Task FlagVariableAndFolder_AreTriedInThatOrder()
    {
        Write("mine/from-folder.gguf", "Not a model.");
        Variables["FORMWORK_MODELS"] = "mine";
        Assert.Contains("from-folder.gguf", (await RunAsync("generate", "Hi.")).Error(1));

        Variables["FORMWORK_MODEL"] = "from-variable.gguf";
        Assert.Contains("from-variable.gguf", (await RunAsync("generate", "Hi.")).Error(1));
        Assert.Equal("yes", (await RunAsync("generate", "Hi.", "--enum", "yes", "--model", "sample")).Result());
    }

    [Fact]
    public async Task CorruptModelWithFallback_GivesTheCauseAndFallsBack()
    {
        Outcome outcome = await RunAsync(
            "generate",
            "Hi.",
            "--enum",
            "yes",
            "--model",
            Write("bad.gguf", "<html>"),
            "--fallback",
            "sample"
        );

        Assert.Equal("yes", outcome.Result());
        Assert.Matches("bad.gguf.*\n.*made up", outcome.Stderr);
    }

    [Fact]
    public async Task Pull_PrintsThePathAndModelsListsIt()
    {
        byte[] model = Mock.Add("Qwen/Qwen3-0.6B-GGUF", "Qwen3-0.6B-Q8_0.gguf");
        Mock.Gated.Add("Qwen/Qwen3-0.6B-GGUF");
        Variables["HF_TOKEN"] = MockHub.Token + "\n";
        Assert.Matches("qwen3-0.6b .* not pulled", (await RunAsync("models")).Result());

        Outcome pull = await RunAsync("pull", "qwen3-0.6b");

        Assert.Equal(model, File.ReadAllBytes(pull.Result()));
        Assert.Contains("100% of 100 kB", pull.Stderr);
        Outcome models = await RunAsync("models");
        string row = Assert.Single(models.Result().Split('\n'), line =>
            line.StartsWith("qwen3-0.6b ", StringComparison.Ordinal)
        );
        Assert.EndsWith(pull.Result(), row);
        Assert.Contains("uses qwen3-0.6b", models.Stderr);
    }

    [Theory]
    [InlineData(MockHub.Token, "acme/gated")]
    [InlineData("hf_expired", "acme/open")]
    public async Task Pull_UsesTheSavedTokenUnlessTheHubRefusesIt(string token, string repository)
    {
        byte[] model = Mock.Add(repository, "tiny.gguf");
        Mock.Gated.Add("acme/gated");
        string folder = Directory.CreateDirectory(Path.Combine(Folder, "cache", "huggingface")).FullName;
        File.WriteAllText(Path.Combine(folder, "token"), token + "\n");

        Outcome pull = await RunAsync("pull", repository);

        Assert.Equal(model, File.ReadAllBytes(pull.Result()));
        Assert.Equal(token != MockHub.Token, pull.Stderr.Contains("does not accept", StringComparison.Ordinal));
        Assert.DoesNotContain(token, pull.Stderr);
    }

    [Fact]
    public async Task PullKilledWhileAnotherWaits_TheOtherResumesIt()
    {
        byte[] model = Mock.Add("acme/tiny", "tiny.gguf");
        Mock.StorageFaults.Enqueue(reply => reply with { BreakAfter = 50_000, Pause = Reply.Forever });
        RunningProgram first = Start("pull", "acme/tiny");
        await first.WaitForNoteAsync("50%");
        await first.SignalAsync("STOP");
        RunningProgram second = Start("pull", "acme/tiny");
        await second.WaitForNoteAsync("Waiting for another download");
        await first.SignalAsync("KILL");

        Assert.Equal(model, File.ReadAllBytes((await second.WaitAsync()).Result()));
        Assert.Equal("bytes=50000-", Mock.Storage.Requests.Last()["Range"]);
    }

    [Fact]
    public async Task CtrlCDuringADownload_DoesNotFallBack()
    {
        Mock.Add("acme/tiny", "tiny.gguf");
        Mock.StorageFaults.Enqueue(reply => reply with { Pause = Reply.Forever });
        RunningProgram program = Start(
            "generate",
            "--file",
            Write("ask.txt", "Hi."),
            "--model",
            "acme/tiny",
            "--fallback",
            "sample"
        );
        await program.WaitForNoteAsync("Downloading");
        await program.SignalAsync("INT");

        Outcome outcome = await program.WaitAsync();
        Assert.Equal("error: Interrupted.", outcome.Error(130));
        Assert.DoesNotContain("sample", outcome.Stderr);
    }
}
