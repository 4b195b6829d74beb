using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Formwork.Cli.Tests;

/// <summary>
/// Follows the tutorials in an empty folder, with the real model. It saves each block that follows a file's name and a
/// colon, and runs each command of a console block. The tutorial for .NET needs packages, so eng/check-packages has it.
/// </summary>
public sealed partial class TutorialTests : Sandbox
{
    private static string Root => Prerequisites.RepositoryRoot;

    private static string Model => Prerequisites.Shared("models/smollm2-135m-instruct.gguf");

    private static string Python => Path.Combine(Root, "artifacts", "python", "bin", "python");

    [Fact]
    public async Task Resumes_PrintsWhatItShows()
    {
        Prerequisites.Require(
            Environment
                .GetEnvironmentVariable("PATH")!
                .Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "sqlite3"))),
            "sqlite3 is not installed."
        );

        await FollowAsync(Page("resumes.md"));
    }

    [Fact]
    public async Task MovingAProgram_PrintsWhatItShows()
    {
        Prerequisites.Require(File.Exists(Python), "Python's SDKs are not installed. Run eng/install-test-tools.");
        RunningProgram server = Start("serve", "--model", Model, "--port", "0", "--data-dir", "data", "--threads", "1");
        string url = (await server.ReadLineAsync()).Split(' ')[^1];

        await FollowAsync(Page("moving-a-program.md").Replace("http://127.0.0.1:8080", url, StringComparison.Ordinal));
    }

    [Fact]
    public void EveryLinkInTheManual_LeadsToAPageAndAHeading()
    {
        IEnumerable<string> pages = Directory
            .GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Root, "*.md"));

        string[] broken =
        [
            .. from page in pages
            from link in Link().Matches(File.ReadAllText(page))
            let target = link.Groups["path"].Length == 0
                ? page
                : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["path"].Value)
            where !Path.Exists(target) || (link.Groups["anchor"].Success && !Has(target, link.Groups["anchor"].Value))
            select $"{Path.GetFileName(page)}: {link.Value}",
        ];

        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    private static bool Has(string page, string anchor) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(line => line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'))
            .Any(line => string.Concat(line.Where(next => char.IsLetterOrDigit(next) || next is '-' or '_')) == anchor);

    private static string Page(string name) => File.ReadAllText(Path.Combine(Root, "docs", "tutorials", name));

    private static string[] Lines(string text) =>
        [.. Varying().Replace(text, "").Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0)];

    private async Task FollowAsync(string page)
    {
        Prerequisites.Require(!OperatingSystem.IsWindows(), "The tutorials are written for a Unix shell.");
        foreach (Match file in SavedFile().Matches(page))
        {
            Write(file.Groups["name"].Value, file.Groups["text"].Value);
        }

        Assert.Matches(Step(), page);
        foreach (Match step in Step().Matches(page))
        {
            Outcome outcome = await ShellAsync(step.Groups["command"].Value);

            // The page may leave out notes and progress, but no part of a result.
            string[] notes = Lines(outcome.Stderr);
            Assert.True(
                Lines(step.Groups["shown"].Value)
                    .Where(line => !notes.Contains(line))
                    .SequenceEqual(Lines(outcome.Stdout)),
                $"The page shows\n{step.Value}but the command printed\n{outcome.Stdout}{outcome.Stderr}"
            );
            Assert.True(outcome.ExitCode == 0, outcome.Stderr);
        }
    }

    private async Task<Outcome> ShellAsync(string command)
    {
        const string Programs = """
            formwork() { "${DOTNET_HOST_PATH:-dotnet}" "$PROGRAM" "$@"; }
            python() { "$PYTHON" "$@"; }

            """;
        var start = new ProcessStartInfo("bash", ["-c", Programs + command]) { WorkingDirectory = Folder };
        start.Environment["PROGRAM"] = Path.Combine(AppContext.BaseDirectory, "formwork.dll");
        start.Environment["PYTHON"] = Python;
        start.Environment["CLONE"] = Root;
        start.Environment["FORMWORK_MODEL"] = Model;
        start.Environment["no_proxy"] = "127.0.0.1";

        // One thread computes: several wait for each other while other tests have the processors.
        start.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        using var shell = new RunningProgram(start);
        await shell.SendAndCloseAsync("");
        return await shell.WaitAsync();
    }

    [GeneratedRegex(@"`(?<name>[\w.]+)`:\n\n```(python|yaml)\n(?<text>(?:(?!```).*\n)*)")]
    private static partial Regex SavedFile();

    [GeneratedRegex(@"^\$ (?<command>(?:.*\\\n)*.*)\n(?<shown>(?:(?!```|\$ ).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Step();

    /// <summary>A run's time, and its count of warnings, which a near tie between two tokens can change.</summary>
    [GeneratedRegex(@", in \d+ \w+ at [\d.,]+ a \w+| \(\d+ with warnings\)")]
    private static partial Regex Varying();

    [GeneratedRegex(@"\]\((?<path>[\w./-]*)(#(?<anchor>[\w-]+))?\)")]
    private static partial Regex Link();
}
