using System.Diagnostics;
using System.Text;
using Formwork.Tests.ModelStore;

namespace Formwork.Cli.Tests;

/// <summary>
/// Runs the real program in an empty folder, with an empty cache and a mock in place of the hub. Each test gets its
/// own.
/// </summary>
public abstract class Sandbox : IDisposable
{
    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("formwork-");
    private readonly List<RunningProgram> started = [];
    private string programFolder = AppContext.BaseDirectory;

    private protected MockHub Mock { get; } = new();

    /// <summary>Variables for the program. It inherits none of Formwork's or the hub's.</summary>
    private protected Dictionary<string, string> Variables { get; } = [];

    private protected string Folder => root.FullName;

    public void Dispose()
    {
        started.ForEach(program => program.Dispose());
        Mock.Dispose();
        root.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    private protected static string Example(string name) =>
        Path.Combine(Prerequisites.RepositoryRoot, "examples", name);

    /// <summary>Writes a file, and returns its path from the program's working folder.</summary>
    private protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    private protected string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return name;
    }

    /// <summary>
    /// From now on runs a copy of the program that has no checkout around it, and no native libraries.
    /// </summary>
    private protected void UseBareCopy()
    {
        programFolder = root.CreateSubdirectory("program").FullName;
        foreach (
            string path in Directory
                .EnumerateFiles(AppContext.BaseDirectory)
                .Where(path => Path.GetExtension(path) is ".dll" or ".json")
        )
        {
            File.Copy(path, Path.Combine(programFolder, Path.GetFileName(path)));
        }
    }

    private protected Task<Outcome> RunAsync(params string[] arguments) => PipeAsync("", arguments);

    private protected async Task<Outcome> PipeAsync(string stdin, params string[] arguments)
    {
        RunningProgram program = Start(arguments);
        await program.SendAndCloseAsync(stdin);
        return await program.WaitAsync();
    }

    /// <summary>Starts the program with its stdin left open.</summary>
    private protected RunningProgram Start(params string[] arguments)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

        // Tests that run as a shell's background job would hand on its order to ignore Ctrl-C.
        string[] launcher = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT", dotnet] : [dotnet];
        var start = new ProcessStartInfo(
            launcher[0],
            [.. launcher[1..], Path.Combine(programFolder, "formwork.dll"), .. arguments]
        )
        {
            WorkingDirectory = Folder,
        };
        foreach (
            string name in start.Environment.Keys.Where(name => name.Split('_')[0] is "FORMWORK" or "HF").ToArray()
        )
        {
            start.Environment.Remove(name);
        }

        start.Environment["HF_ENDPOINT"] = Mock.Hub.Url;
        start.Environment["XDG_CACHE_HOME"] = Path.Combine(Folder, "cache");
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        started.Add(new RunningProgram(start));
        return started[^1];
    }
}
