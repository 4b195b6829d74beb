using System.Text;

namespace Formwork.Cli.Tests;

/// <summary>The sample model ignores its prompt but counts it, and the count shows what reached the model.</summary>
public sealed class PromptTests : Sandbox
{
    private const string Document = "Zoë lives in Köln.\nShe repairs bicycles.";

    private static readonly string[] Generate = ["generate", "--enum", "yes", "--model", "sample", "--stats"];

    [Fact]
    public async Task ArgumentFileOrStdin_GiveTheSamePrompt()
    {
        string expected = TokensIn(await RunAsync([.. Generate, $"Who?\n\n{Document}"]));
        byte[] notepad =
        [
            .. Encoding.Unicode.Preamble,
            .. Encoding.Unicode.GetBytes(Document.ReplaceLineEndings("\r\n") + "\r\n"),
        ];

        Assert.NotEqual(expected, TokensIn(await RunAsync([.. Generate, "Who?"])));
        Assert.Equal(
            expected,
            TokensIn(await RunAsync([.. Generate, "Who?", "--file", Write("notepad.txt", notepad)]))
        );
        Assert.Equal(
            expected,
            TokensIn(
                await RunAsync([
                    .. Generate,
                    "Who?",
                    "--file",
                    Write("old.txt", Encoding.Latin1.GetBytes(Document)),
                    "--encoding",
                    "cp1252",
                ])
            )
        );
        Assert.Equal(expected, TokensIn(await PipeAsync(Document, [.. Generate, "Who?"])));
        Assert.Equal(expected, TokensIn(await PipeAsync(Document, [.. Generate, "Who?", "--file", "-"])));
        Assert.Equal(expected, TokensIn(await PipeAsync($"Who?\n\n{Document}", Generate)));
    }

    [Fact]
    public async Task StdinOpenButSilent_IsLeftOutWithAWarning()
    {
        Outcome outcome = await Start([.. Generate, "Who?"]).WaitAsync();

        Assert.Equal("yes", outcome.Result());
        Assert.Contains("Nothing came on stdin", outcome.Stderr);
    }

    [Fact]
    public async Task FileGiven_StdinIsNotTouched()
    {
        Outcome outcome = await Start([.. Generate, "--file", Write("a.txt", Document)]).WaitAsync();

        Assert.Equal("yes", outcome.Result());
        Assert.DoesNotContain("stdin", outcome.Stderr);
    }

    [Fact]
    public async Task StdinIsTheOnlyInputAndSlow_IsWaitedFor()
    {
        RunningProgram program = Start(Generate);
        await program.WaitForNoteAsync("Waiting for the prompt on stdin");
        await program.SendAndCloseAsync(Document);

        Assert.Equal("yes", (await program.WaitAsync()).Result());
    }

    [Theory]
    [InlineData("@maya wrote this")]
    [InlineData("- a list item")]
    [InlineData("-5")]
    [InlineData("true")]
    [InlineData("--", "--json")]
    public async Task PromptLooksLikeSyntax_IsStillThePrompt(params string[] prompt) =>
        Assert.Equal("yes", (await RunAsync([.. Generate, .. prompt])).Result());

    [Theory]
    [InlineData("missing.txt", "There is no file 'missing.txt'")]
    [InlineData(".", "is a folder")]
    [InlineData("empty.txt", "empty.txt is empty")]
    [InlineData("resume.pdf", "resume.pdf is a damaged or incomplete PDF")]
    [InlineData("old.txt", "old.txt:1: This line is not valid UTF-8")]
    [InlineData("huge.txt", "limit of 16 MB")]
    public async Task UnusableFile_IsNamed(string name, string expected)
    {
        Write("empty.txt", " \n");
        Write("resume.pdf", "%PDF-1.7\n");
        Write("old.txt", Encoding.Latin1.GetBytes(Document));
        Write("huge.txt", new byte[name == "huge.txt" ? 16_000_001 : 0]);

        Assert.Contains(expected, (await RunAsync([.. Generate, "Who?", "--file", name])).Error(1));
    }

    private static string TokensIn(Outcome outcome)
    {
        outcome.Result();
        return outcome
            .Stderr.Split('\n')
            .Single(line => line.Contains(" tokens in,", StringComparison.Ordinal))
            .Split(' ')[0];
    }
}
