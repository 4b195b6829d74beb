using System.Diagnostics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Formwork.Processes;

/// <summary>Says how to start .NET code in a process of its own.</summary>
internal static class DotnetCommand
{
    /// <summary>
    /// What a runtime needs to start. Keys, passwords, profilers and other hooks stay with the parent.
    /// </summary>
    private static readonly string[] KeptVariables =
    [
        "PATH",
        "HOME",
        "TMP",
        "TEMP",
        "SystemRoot",
        "LD_LIBRARY_PATH",
        "DYLD_LIBRARY_PATH",
        "DOTNET_ROOT",
        "DOTNET_ROLL_FORWARD",
        "DOTNET_BUNDLE_EXTRACT_BASE_DIR",
    ];

    /// <summary>
    /// The <c>dotnet</c> that runs this process, which need not be on the PATH, or else the one that is.
    /// </summary>
    public static string Host => OwnHost() ?? "dotnet";

    /// <summary>A program, which may be a <c>.dll</c>.</summary>
    public static ProcessStartInfo Of(string program, IEnumerable<string> arguments) =>
        program.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            ? new(Host, arguments.Prepend(program))
            : new(program, arguments);

    /// <summary>
    /// Starts this very app again, with an assembly of it as the runtime's startup hook: its global
    /// <c>StartupHook.Initialize</c> runs before the app's <c>Main</c>, and must never return. So a library needs no
    /// program of its own, and its child finds the same libraries as the app, however that was published.
    /// </summary>
    /// <returns>Null for an app that is trimmed or compiled ahead of time, or has turned hooks off.</returns>
    public static ProcessStartInfo? OfHook(Assembly hook)
    {
        if (
            !RuntimeFeature.IsDynamicCodeSupported
            || (AppContext.TryGetSwitch("System.StartupHookProvider.IsSupported", out bool isOn) && !isOn)
            || ThisApp() is not { } command
        )
        {
            return null;
        }

        foreach (
            string name in command
                .Environment.Keys.Where(name =>
                    !KeptVariables.Any(kept => name.StartsWith(kept, StringComparison.OrdinalIgnoreCase))
                )
                .ToArray()
        )
        {
            command.Environment.Remove(name);
        }

        string hookName = hook.GetName().Name!;
        command.Environment["DOTNET_STARTUP_HOOKS"] = hookName;
        command.Environment["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1";
        command.Environment["DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY"] = "0";
        command.Environment["DOTNET_EnableDiagnostics"] = "0";
        command.Environment["DOTNET_gcServer"] = "0";
        command.Environment["DOTNET_gcConcurrent"] = "0";
        // To compile its code twice costs a short-lived child more than the slower first call.
        command.Environment["DOTNET_TieredCompilation"] = "0";

        // An app that loaded the assembly from elsewhere, as a plug-in or a script's package, would not find it again.
        return !IsOnDisk(hook) || IsListed(hookName) ? command : null;
    }

    private static bool IsOnDisk(Assembly assembly) => assembly.Location.Length > 0;

    private static bool IsListed(string assemblyName) =>
        (AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string ?? "").Contains(
            $"{Path.DirectorySeparatorChar}{assemblyName}.dll",
            StringComparison.OrdinalIgnoreCase
        );

    private static ProcessStartInfo? ThisApp()
    {
        const string Suffix = ".deps.json";
        Assembly? entry = Assembly.GetEntryAssembly();
        if (entry is null || OwnHost() is not { } host || !IsOnDisk(entry))
        {
            // One that is a single file, or brings its own runtime.
            return Environment.ProcessPath is { } own && entry is not null && IsBeside(own) ? new(own) : null;
        }

        // A test runner's entry is not the app whose files it was started with.
        string dependencies = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string ?? "").Split(';')[0];
        string settings = dependencies.Replace(Suffix, ".runtimeconfig.json", StringComparison.Ordinal);
        return dependencies.EndsWith(Suffix, StringComparison.Ordinal) && File.Exists(settings) && IsBeside(settings)
            ? new(host, ["exec", "--runtimeconfig", settings, "--depsfile", dependencies, entry.Location])
            : new(host, ["exec", entry.Location]);
    }

    private static bool IsBeside(string path) =>
        Path.GetDirectoryName(path) == Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);

    private static string? OwnHost()
    {
        string runtime = Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory());
        string host = Path.GetFullPath(
            Path.Combine(runtime, "../../..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet")
        );
        return Path.GetFileName(Path.GetDirectoryName(runtime)) == "Microsoft.NETCore.App" && File.Exists(host)
            ? host
            : null;
    }
}
