using Formwork.Tests.ModelStore;

namespace Formwork.Cli.Tests;

/// <summary><c>index</c>, and <c>generate</c> with sources. The facts are invented.</summary>
public sealed class GroundingTests : Sandbox
{
    private const string Fact = "The lighthouse keeper is Orla Venn.";

    [Fact]
    public async Task IndexThenSearch_KeepsStdoutValid_AndCitesOnStderr()
    {
        const string Schema =
            """{"type":"object","properties":{"keeper":{"const":"Orla Venn"}},"required":["keeper"]}""";
        Write("notes/light.md", $"# Skerry Light\n\n{Fact}");
        Write("notes/photo.jpg", [0xFF, 0xD8]);

        Assert.Equal(
            "1 added, 0 updated, 0 unchanged, 0 removed, 1 skipped, 0 failed. formwork.index has 1 passage from 1 file.",
            (await RunAsync("index", "notes")).Result()
        );
        Outcome answer = await RunAsync(
            "generate",
            "Who is the lighthouse keeper?",
            "--search",
            "--always-search",
            "--schema",
            Schema,
            "--model",
            "sample"
        );
        answer.ResultFitting(Schema);
        Assert.Contains($"Orla Venn [1]\n\n[1] Skerry Light ({Path.Combine("notes", "light.md")})", answer.Stderr);
    }

    [Fact]
    public async Task PlainText_HasNumbersAfterWhatTheySupport()
    {
        string model = Prerequisites.Shared("models/smollm2-135m-instruct.gguf");
        Write("light.md", $"# Skerry Light\n\n{Fact}");
        (await RunAsync("index", "light.md", "--index", "my.index")).Result();
        Outcome answer = await RunAsync(
            "generate",
            "Who is the lighthouse keeper?",
            "--search",
            "--always-search",
            "--index",
            "my.index",
            "--model",
            model,
            "--threads",
            "1",
            "--temperature",
            "0",
            "--max-tokens",
            "24"
        );

        Assert.Matches(@"(?s)Orla Venn[^.]*\.\[1\].*\n\n\[1\] Skerry Light \(light\.md\)\z", answer.Result());
    }

    [Fact]
    public async Task ReadUrls_CitesThePage_AndKeepsItsTitleFromTheTerminal()
    {
        using var site = new LoopbackServer(_ => new Reply(200, "Content-Type: text/html")
        {
            Body = "<title>Mill\u001b[2J</title>It grinds rye."u8.ToArray(),
        });
        Outcome answer = await RunAsync(
            "generate",
            $"Which grain? {site.Url}/mill",
            "--read-urls",
            "--allow-private-urls",
            "--enum",
            "rye",
            "--model",
            "sample"
        );

        Assert.Equal("rye", answer.Result());
        Assert.Contains($@"[1] Mill\u001b[2J ({site.Url}/mill)", answer.Stderr);
    }

    [Theory]
    [InlineData(2, "formwork index PATH", "--search")]
    [InlineData(1, "no index at 'lost.index'", "--search", "--index", "lost.index")]
    [InlineData(1, "must start with http", "--search", "--searxng", "nonsense")]
    [InlineData(2, "BRAVE_API_KEY", "--search", "--brave")]
    [InlineData(2, "no effect without --search", "--index", "lost.index")]
    public async Task ASourceThatIsAmiss_IsNamed(int exitCode, string message, params string[] flags)
    {
        Variables["BRAVE_API_KEY"] = "";
        Assert.Contains(
            message,
            (await RunAsync(["generate", "Hello", "--model", "sample", .. flags])).Error(exitCode)
        );
    }

    [Fact]
    public async Task AKilledRun_LeavesAnIndexThatTheNextRunCompletes()
    {
        for (int file = 0; file < 200; file++)
        {
            Write(
                $"notes/{file}.md",
                string.Concat(Enumerable.Range(0, 100).Select(part => $"# Part {part}\n{Fact}\n"))
            );
        }

        RunningProgram first = Start("index", "notes");
        var index = new FileInfo(Path.Combine(Folder, "formwork.index"));
        Task<Outcome> ended = first.WaitAsync();
        for (
            ;
            !ended.IsCompleted && !(index.Exists && index.Length > 0 && File.Exists($"{index.FullName}-journal"));
            index.Refresh()
        )
        {
            await Task.Delay(5, TestContext.Current.CancellationToken);
        }

        await first.SignalAsync("KILL");
        await ended;
        Assert.EndsWith("has 20000 passages from 200 files.", (await RunAsync("index", "notes")).Result());
    }
}
