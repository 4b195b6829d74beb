using System.Diagnostics;
using System.Reflection;
using Formwork.AddOns;
using Formwork.Processes;

namespace Formwork.Cli.AddOns;

/// <summary>
/// Builds an add-on from the project that this program carries. The SDK fetches its libraries, so the user's NuGet
/// sources, proxy and signature checks all apply, and only this machine's native files are kept.
/// </summary>
internal static class AddOnInstaller
{
    private const string Prefix = "add-ons/";

    /// <summary>Stands for the checkout's own, and keeps those of the folders above from applying.</summary>
    private const string BuildSettings = """
        <Project>
          <PropertyGroup>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <Nullable>enable</Nullable>
            <SatelliteResourceLanguages>en</SatelliteResourceLanguages>
            <RunAnalyzers>false</RunAnalyzers>
            <UseAppHost>false</UseAppHost>
            <ImportDirectoryBuildTargets>false</ImportDirectoryBuildTargets>
          </PropertyGroup>
        </Project>
        """;

    /// <exception cref="CommandException">It cannot be built, or its folder cannot be written.</exception>
    public static async Task InstallAsync(AddOn addOn, CancellationToken cancellation)
    {
        // It takes its name only when it is whole.
        string folder = Path.GetFullPath(addOn.Folder);
        string work = $"{folder}.{Environment.ProcessId}.partial";
        try
        {
            Unpack(addOn, work);
            await RunAsync(
                [
                    "publish",
                    addOn.Project,
                    "--output",
                    "out",
                    "--verbosity",
                    "quiet",
                    "--nologo",
                    "--disable-build-servers",
                ],
                work,
                $"The {addOn.Name} add-on could not be built. That needs the .NET 10 SDK, and a NuGet source that can "
                    + "be reached. The SDK said:",
                cancellation
            );
            if (addOn.SetUpFolder is not null)
            {
                await RunAsync(
                    [Path.Combine("out", addOn.FileName), "set-up"],
                    work,
                    $"The {addOn.Name} add-on could not be set up.",
                    cancellation
                );
            }

            if (Directory.Exists(folder))
            {
                Directory.Move(folder, Path.Combine(work, "old"));
            }

            Directory.Move(Path.Combine(work, "out"), folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException(
                $"Cannot write {folder}: {error.Message.TrimEnd('.')}. Name another folder in FORMWORK_ADD_ONS."
            );
        }
        finally
        {
            if (Directory.Exists(work))
            {
                Directory.Delete(work, recursive: true);
            }
        }
    }

    private static void Unpack(AddOn addOn, string work)
    {
        Directory.CreateDirectory(Path.Combine(work, addOn.Project));
        File.WriteAllText(Path.Combine(work, "Directory.Build.props"), BuildSettings);
        Assembly own = typeof(AddOnInstaller).Assembly;
        foreach (string name in own.GetManifestResourceNames())
        {
            if (
                name.StartsWith($"{Prefix}{addOn.Project}/", StringComparison.Ordinal)
                || name == $"{Prefix}Directory.Packages.props"
            )
            {
                using Stream source = own.GetManifestResourceStream(name)!;
                using FileStream file = File.Create(Path.Combine(work, name[Prefix.Length..]));
                source.CopyTo(file);
            }
        }
    }

    private static async Task RunAsync(string[] arguments, string work, string failure, CancellationToken cancellation)
    {
        var command = new ProcessStartInfo(DotnetCommand.Host, arguments)
        {
            WorkingDirectory = work,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process build = Process.Start(command)!;
        Task<string[]> said = Task.WhenAll(
            build.StandardOutput.ReadToEndAsync(CancellationToken.None),
            build.StandardError.ReadToEndAsync(CancellationToken.None)
        );
        using (cancellation.Register(() => build.Kill(entireProcessTree: true)))
        {
            await build.WaitForExitAsync(CancellationToken.None);
        }

        cancellation.ThrowIfCancellationRequested();
        if (build.ExitCode != 0)
        {
            string[] lines = string.Concat(await said).Split('\n', StringSplitOptions.RemoveEmptyEntries);
            throw new CommandException($"{failure}\n{string.Join('\n', lines.Distinct().Take(5))}");
        }
    }
}
