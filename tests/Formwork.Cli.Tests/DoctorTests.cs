namespace Formwork.Cli.Tests;

public sealed class DoctorTests : Sandbox
{
    private static byte[] Model => GgufWriter.Header(("general.architecture", "llama"));

    [Fact]
    public async Task ModelWithItsProjector_BothAreNamed()
    {
        Write("models/eye.gguf", Model);
        Write("models/mmproj-eye.gguf", GgufWriter.Header(("general.architecture", "clip")));
        Variables["FORMWORK_MODELS"] = "models";
        Variables["FORMWORK_OCR"] = "off";

        string report = (await RunAsync("doctor")).Result();

        Assert.Matches(@"(?m)^backend +ok +llama\.cpp", report);
        Assert.Matches(@"(?m)^model +ok .*[/\\]eye\.gguf", report);
        Assert.Matches(@"(?m)^projector +ok .*mmproj-eye\.gguf$", report);
        Assert.Matches(@"(?m)^memory +ok +\d", report);
        Assert.Matches("(?m)^ocr +absent .*unset FORMWORK_OCR", report);
    }

    [Fact]
    public async Task NothingInstalled_EachPartHasARemedy()
    {
        UseBareCopy();
        Variables["FORMWORK_OCR"] = "gone.dll";

        Outcome outcome = await RunAsync("doctor");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("(?m)^backend +fault .*install Formwork again", outcome.Stdout);
        Assert.Matches("(?m)^model +absent .*formwork pull qwen3-4b", outcome.Stdout);
        Assert.Matches(@"(?m)^ocr +fault .*gone\.dll", outcome.Stdout);
        Assert.False(Directory.Exists(Path.Combine(Folder, "cache")));
    }

    [Theory]
    [InlineData("notes.gguf", 1, "fault .*cannot be read as a GGUF")]
    [InlineData("gone/model.gguf", 1, "fault .*no model file")]
    [InlineData("owner/repository", 0, "absent .*formwork pull owner/repository")]
    public async Task ModelThatCannotRun_IsExplained(string name, int exitCode, string expected)
    {
        Write("notes.gguf", "Not a model.");

        Outcome outcome = await RunAsync("doctor", "--model", name);

        Assert.Matches($"(?m)^model +{expected}", outcome.Stdout);
        Assert.Equal(exitCode, outcome.ExitCode);
    }
}
