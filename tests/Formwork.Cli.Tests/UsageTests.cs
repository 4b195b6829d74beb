using System.Text.RegularExpressions;

namespace Formwork.Cli.Tests;

public sealed partial class UsageTests : Sandbox
{
    [Theory]
    [InlineData("genrate", "Did you mean generate?")]
    [InlineData("generate --shema a.json", "Did you mean --schema?")]
    [InlineData("generate --jsno", "There is no option --jsno")]
    [InlineData("generate two words", "Put quotes around")]
    [InlineData("generate hi --temperature 0,7", "--temperature takes a number with a decimal point")]
    [InlineData("generate hi --temperature NaN", "--temperature takes a number")]
    [InlineData("generate hi --temperature 3 --model sample", "--temperature: ")]
    [InlineData("generate hi --max-tokens many", "--max-tokens takes a whole number")]
    [InlineData("generate hi --threads 0", "--threads takes a whole number from 1")]
    [InlineData("generate hi --fallback other", "--fallback takes sample")]
    [InlineData("generate hi --chat-format qwen --fallback sample", "--chat-format takes one of chatml")]
    [InlineData("generate hi --json --enum a,b", "Give only one")]
    [InlineData("generate hi --enum a,,b", "empty choice")]
    [InlineData("generate hi --lenient", "no effect without --schema")]
    [InlineData("generate hi --encoding klingon", "does not know 'klingon'")]
    [InlineData("generate - --file -", "can be read only once")]
    [InlineData("generate --json", "There is no prompt")]
    [InlineData("check", "SCHEMA")]
    public async Task WrongCommandLine_ExitsWith2(string line, string expected) =>
        Assert.Contains(expected, (await RunAsync(line.Split(' '))).Error(2));

    [Theory]
    [InlineData("generate")]
    [InlineData("check")]
    public async Task EveryFlagInTheHelp_IsInTheManual(string verb)
    {
        string manual = File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "docs", "cli.md"));
        string[] flags = [.. FlagName().Matches((await RunAsync(verb, "--help")).Stdout).Select(match => match.Value)];

        Assert.Contains("--lenient", flags);
        Assert.All(flags, flag => Assert.Contains($"`{flag}", manual));
    }

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex FlagName();
}
