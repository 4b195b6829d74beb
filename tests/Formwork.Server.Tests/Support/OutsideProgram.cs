using System.Diagnostics;
using Formwork.Cli.Tests;

namespace Formwork.Server.Tests;

/// <summary>Runs a program that is given a key and a server's URL, and returns what it printed.</summary>
internal static class OutsideProgram
{
    public const string Key = "test-key";

    /// <summary>The path of the first of some programs that is installed.</summary>
    public static string RequireProgram(params string[] names)
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        string? path = names
            .SelectMany(name =>
                folders.Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            )
            .FirstOrDefault(File.Exists);
        Prerequisites.Require(path is not null, $"{names[0]} is not installed.");
        return path!;
    }

    /// <summary>The Python that has the SDKs.</summary>
    public static string RequirePython()
    {
        string path = Path.Combine(
            Prerequisites.RepositoryRoot,
            "artifacts",
            "python",
            OperatingSystem.IsWindows() ? "python.exe" : "bin/python"
        );
        Prerequisites.Require(
            File.Exists(path),
            "Python's SDKs are not installed. Run eng/install-test-tools with micromamba on the path."
        );
        return path;
    }

    public static Task<string> RunNodeAsync(Caller server, string folder, string script, string? chromium = null)
    {
        RequireProgram("node");
        Prerequisites.NodePackages(folder);
        return RunAsync(server, "node", Path.Combine(Prerequisites.RepositoryRoot, folder, script), chromium);
    }

    public static async Task<string> RunAsync(Caller server, string program, string argument, string? chromium = null)
    {
        var start = new ProcessStartInfo(program, [argument]);

        // The developer's own settings could send an SDK to Google, or through a proxy.
        foreach (
            string name in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("GOOGLE_", StringComparison.Ordinal)
                    || name.EndsWith("_proxy", StringComparison.OrdinalIgnoreCase)
                )
                .ToArray()
        )
        {
            start.Environment.Remove(name);
        }

        start.Environment["GEMINI_API_KEY"] = Key;
        start.Environment["GOOGLE_GEMINI_BASE_URL"] = server.Url;
        start.Environment["CHROMIUM"] = chromium;
        using var running = new RunningProgram(start);
        Outcome outcome = await running.WaitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Stdout + outcome.Stderr);
        return outcome.Stdout.TrimEnd();
    }
}
