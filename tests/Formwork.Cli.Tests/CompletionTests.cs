namespace Formwork.Cli.Tests;

public sealed class CompletionTests : Sandbox
{
    [Theory]
    [InlineData(":ge", "generate")]
    [InlineData("generate --jsno :--temp", "--temperature")]
    [InlineData("generate --fallback :", "sample")]
    [InlineData("serve -m :sa", "sample")]
    [InlineData("completion :z", "zsh")]
    [InlineData("generate --schema :", "")]
    [InlineData("extract :", "")]
    [InlineData("unknown :", "")]
    public async Task Suggestions_AreWhatCanFollow_AndNothingWhereAFileDoes(string words, string expected)
    {
        Outcome outcome = await RunAsync(["[complete]", .. words.Split(' ')]);

        Assert.Equal((expected, ""), (outcome.Stdout.Trim(), outcome.Stderr));
    }
}
