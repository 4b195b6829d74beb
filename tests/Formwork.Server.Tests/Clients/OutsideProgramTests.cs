using System.Text.RegularExpressions;
using static Formwork.Server.Tests.OutsideProgram;

namespace Formwork.Server.Tests;

/// <summary>The JavaScript SDKs and the examples, each as a process that is given a key and the server's URL.</summary>
public sealed class OutsideProgramTests : ServerTest
{
    public OutsideProgramTests() => Options = Options with { ApiKeys = [Key] };

    [Theory]
    [InlineData("google-genai.js")]
    [InlineData("openai.js")]
    [InlineData("ai-sdk.js")]
    [InlineData("bulk.js")]
    public async Task JavaScriptSdk_PassesItsChecks(string script)
    {
        Sources = Sources with { OpenEmbedder = script == "bulk.js" ? () => new Sample.SampleEmbedder() : null };
        string output = await RunNodeAsync(
            await StartWritingAsync("""{"city": "Tromsø", "degrees": null}"""),
            "tests/Formwork.Server.Tests/JavaScript",
            script
        );

        Assert.Matches("(?m)^\\S+ pass [1-9]", output);
    }

    [Theory]
    [InlineData("tools.js")]
    [InlineData("agents.js")]
    public async Task JavaScriptSdks_ThinkAndCompleteARoundTrip(string script) =>
        Assert.Matches(
            "(?m)^\\S+ pass [1-9]",
            await RunNodeAsync(
                await StartAsync(Replying(WeatherAgent.Reply).Open()),
                "tests/Formwork.Server.Tests/JavaScript",
                script
            )
        );

    [Fact]
    public async Task PythonSdks_PassTheirChecks()
    {
        string python = RequirePython();
        Sources = Sources with { OpenEmbedder = () => new Sample.SampleEmbedder() };
        string script = Path.Combine(
            Prerequisites.RepositoryRoot,
            "tests",
            "Formwork.Server.Tests",
            "Python",
            "clients.py"
        );

        Assert.Matches(
            "^[1-9]\\d* checks ran",
            await RunAsync(await StartAsync(Replying(WeatherAgent.Reply).Open()), python, script)
        );
    }

    [Fact]
    public async Task PythonExample_PrintsFiveAnswers()
    {
        string python = RequirePython();
        string example = Directory
            .GetFiles(Path.Combine(Prerequisites.RepositoryRoot, "examples", "clients"), "*.py")
            .Single();

        // An answer may take several lines.
        AssertFiveAnswers(Regex.Split(await RunAsync(await StartAsync(), python, example), @"\n(?![\s\]}])"));
    }

    [Fact]
    public async Task JavaScriptSdks_CompleteAGroundedAnswer()
    {
        IndexNotes("# Skerry Light\n\nÅse Vøll keeps the lighthouse.");
        Caller server = await StartAsync(
            new Formwork.Tests.SearchingModel("🌊 Ahoy! Åse Vøll keeps the lighthouse.").Open()
        );

        Assert.Matches(
            "(?m)^\\S+ pass [1-9]",
            await RunNodeAsync(server, "tests/Formwork.Server.Tests/JavaScript", "grounding.js")
        );
    }

    [Fact]
    public async Task JavaScriptExample_PrintsFiveAnswers() =>
        AssertFiveAnswers(
            (await RunNodeAsync(await StartAsync(), "examples/clients/javascript", "index.js")).Split('\n')
        );

    [Fact]
    public async Task CSharpExample_PrintsFiveAnswers()
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

        AssertFiveAnswers(
            (
                await RunAsync(
                    await StartAsync(),
                    dotnet,
                    Path.Combine(AppContext.BaseDirectory, "Formwork.Example.dll")
                )
            ).Split('\n')
        );
    }

    [Fact]
    public async Task CurlExample_PrintsFiveAnswers()
    {
        RequireProgram("bash");
        RequireProgram("curl");
        string output = await RunAsync(
            await StartAsync(),
            "bash",
            Path.Combine(Prerequisites.RepositoryRoot, "examples", "clients", "curl.sh")
        );

        AssertFiveAnswers([
            .. output.Split('\n').Select(line => Reply.At(JsonNode.Parse(line), "candidates.0.content.parts.0.text")!),
        ]);
    }

    private static void AssertFiveAnswers(string[] answers) =>
        Assert.Collection(
            answers,
            recipes =>
                Reply.AssertFits("""{"type": "array", "items": {"required": ["name", "ingredients"]}}""", recipes),
            family => Assert.Matches("^(percussion|string|woodwind|brass)\r?$", family),
            ratings =>
                Reply.AssertFits(
                    """{"type": "array", "items": {"properties": {"difficulty": {"enum": ["easy", "medium", "hard"]}}, "required": ["difficulty"]}}""",
                    ratings
                ),
            forecast =>
                Reply.AssertFits("""{"type": "object", "required": ["city", "degrees", "humidity"]}""", forecast),
            outline =>
                Reply.AssertFits(
                    """{"type": "object", "properties": {"sections": {"items": {"$ref": "#"}}}, "required": ["title", "sections"]}""",
                    outline
                )
        );
}
