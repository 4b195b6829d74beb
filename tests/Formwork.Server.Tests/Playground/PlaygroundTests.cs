using System.Security.Cryptography;
using System.Text;
using Formwork.Server.Models;
using Formwork.Tests;
using static Formwork.Server.Tests.OutsideProgram;

namespace Formwork.Server.Tests;

/// <summary>The page in a real browser, and the routes behind it.</summary>
public sealed class PlaygroundTests : ServerTest
{
    private const string Check = "/playground/check-schema";

    public PlaygroundTests() => Options = Options with { ApiKeys = [Key] };

    [Fact]
    public async Task InChromium_ThePagePassesItsChecks()
    {
        string chromium = RequireProgram("chromium", "google-chrome", "chromium-browser");
        RequireProgram("bash");
        RequireProgram("curl");
        CodingModel.RequireSandbox();
        Options = Options with { AllowCode = true };
        IndexNotes("# Skerry Light\n\nÅse Vøll keeps the lighthouse.");
        var searching = new SearchingModel(
            """{"<u>hail</u>": "🌊🌊🌊 <i>Ahoy</i>", "fact": "Åse Vøll keeps the lighthouse."}"""
        )
        {
            Otherwise = prompt =>
                prompt.EndsWith("in plain sentences.", StringComparison.Ordinal) ? "I <em>think</em> so." : null,
        };
        ScriptedModel doubting = ScriptedModel.Believing(_ =>
            [("""{"city": "Tromsø", "sky": "snow"}""", 0.75), ("""{"city": "Tromsø", "sky": "rain"}""", 0.25)]
        );
        ScriptedModel hashing = Replying(prompt =>
            $$"""{"hash": "{{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(prompt)), 0, 8)}}"}"""
        );
        var failing = new ScriptedModel(
            (_, written) =>
                written.Length < 12
                    ? ScriptedModel.Rest("""{"word": "abcdef""", written)
                    : throw new ModelException("The model ran out of memory.")
        );
        Caller server = await StartAsync(
            model: null,
            new ServedModel("searching", searching.Open()),
            new ServedModel("coding", new CodingModel("print('<b>'); 1 / 0", "print(6 * 7)").Open()),
            new ServedModel("doubting", doubting.Open()),
            new ServedModel("hashing", hashing.Open()),
            new ServedModel("failing", failing.Open()),
            new ServedModel("endless", Counting().Open())
        );

        Assert.Matches(
            "(?m)^\\S+ pass [1-9]",
            await RunNodeAsync(server, "tests/Formwork.Server.Tests/JavaScript", "playground.js", chromium)
        );
    }

    [Theory]
    [InlineData("/", "text/html")]
    [InlineData("/playground/main.js", "text/javascript")]
    [InlineData("/playground/icon.svg", "image/svg+xml")]
    public async Task PagesFiles_NeedNoKeyAndHaveAStrictPolicy(string path, string type)
    {
        Reply reply = (await (await StartAsync()).As(null).GetAsync(path)).Ok();

        Assert.StartsWith(type, reply.Header("Content-Type"));
        Assert.Matches(
            "^default-src 'none';.*frame-ancestors 'none'.*trusted-types 'none'",
            reply.Header("Content-Security-Policy")
        );
        Assert.DoesNotContain("unsafe", reply.Header("Content-Security-Policy"));
    }

    [Fact]
    public async Task SchemaCheck_IsBehindTheKeyAndTheLimits()
    {
        Options = Options with { MaxRequestBytes = 1000 };
        Caller server = await StartAsync();

        Assert.Contains(
            "API key",
            (await server.As(null).PostAsync(Check, "{schema: {}}")).Error(403, "PERMISSION_DENIED")
        );
        Assert.Contains(
            "--max-request-mb",
            (await server.PostAsync(Check, $"{{schema: {{title: '{new string('a', 1000)}'}} }}")).Error(413)
        );
        Assert.StartsWith("schema:", (await server.PostAsync(Check, "{schema: 3}")).Error(400));
    }

    [Theory]
    [InlineData(false, "fault", 400)]
    [InlineData(true, "warning", 200)]
    public async Task SchemaCheck_JudgesAsGenerationDoes(bool isLenient, string severity, int status)
    {
        const string Schema = """{"type": "string", "pattern": "^(a+)\\1$"}""";
        Options = Options with { Lenient = isLenient };
        Caller server = await StartAsync();

        Reply check = (await server.PostAsync(Check, $"{{schema: {Schema}}}")).Ok();
        Reply answer = await server.PostAsync(
            Generate,
            With($"responseMimeType: 'application/json', responseJsonSchema: {Schema}")
        );

        Assert.Equal(
            (severity, "/pattern", status),
            (check["problems.0.severity"], check["problems.0.pointer"], answer.Status)
        );
    }

    /// <summary>Slow, and never repeating itself, so that nothing takes its string for a loop and ends it.</summary>
    private static ScriptedModel Counting() =>
        new(
            (_, written) =>
            {
                Thread.Sleep(10);
                return ScriptedModel.Rest($"{{\"word\": \"{string.Concat(Enumerable.Range(0, 3000))}", written);
            }
        );
}
