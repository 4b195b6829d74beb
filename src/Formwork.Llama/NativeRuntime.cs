using System.Diagnostics;
using System.Runtime.InteropServices;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>Loads llama.cpp once for the process, and keeps its log off the console.</summary>
internal static class NativeRuntime
{
    private static readonly Lazy<bool> Loaded = new(Load);

    // llama.cpp logs an error on the thread whose call fails.
    [ThreadStatic]
    private static string? _firstError;

    /// <exception cref="ModelException">The native library is missing, or cannot be loaded.</exception>
    public static void Require() => _ = Loaded.Value;

    /// <inheritdoc cref="Require"/>
    public static bool HasGpu() => Loaded.Value && NativeApi.llama_supports_gpu_offload();

    /// <summary>
    /// The first error that llama.cpp logged on this thread since the last call, without the names of its functions.
    /// </summary>
    public static string TakeError()
    {
        // It may quote the bytes of a damaged file.
        string error = string.Concat(
                (_firstError ?? "it gave no reason").Where(character => !char.IsControl(character)).Take(300)
            )
            .TrimEnd('.', ' ');
        _firstError = null;
        int colon = error.IndexOf(": ", StringComparison.Ordinal);
        return colon > 0 && !error.AsSpan(0, colon).Contains(' ') ? error[(colon + 2)..] : error;
    }

    public static void Note(LLamaLogLevel level, string? message) =>
        _firstError ??= level == LLamaLogLevel.Error ? message : null;

    /// <summary>The build of a library that LLamaSharp has loaded, or 0 where it cannot be found.</summary>
    public static nint FindLibrary(string library)
    {
        string name =
            OperatingSystem.IsWindows() ? $"{library}.dll"
            : OperatingSystem.IsMacOS() ? $"lib{library}.dylib"
            : $"lib{library}.so";
        using var process = Process.GetCurrentProcess();
        string? path = process
            .Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => module.ModuleName == name)
            ?.FileName;

        // macOS lists no modules, but its loader knows a library by the name that it was linked with.
        return NativeLibrary.TryLoad(path ?? $"@rpath/{name}", out nint found) ? found : 0;
    }

    private static bool Load()
    {
        try
        {
            if (!NativeLibraryConfig.LLama.LibraryHasLoaded)
            {
                Configure(NativeLibraryConfig.Mtmd);
                Configure(NativeLibraryConfig.LLama);
            }

            NativeApi.llama_empty_call();
            return true;
        }
        catch (TypeInitializationException failure)
        {
            throw new ModelException(
                "llama.cpp's native library is missing from "
                    + $"{Path.Combine(AppContext.BaseDirectory, "runtimes")}, or cannot be loaded on this system. "
                    + "Build or install Formwork again. On Linux the library also needs OpenMP (apt install libgomp1).",
                failure
            );
        }
    }

    private static void Configure(NativeLibraryConfig config)
    {
        // Looking for a GPU runs other programs, which is wasted in an app that has no backend for one.
        config.WithCuda(HasBackend("cuda*"));
        config.WithVulkan(HasBackend("vulkan"));

        // Otherwise a library in the working directory would be preferred to our own.
        config.WithSearchDirectory(AppContext.BaseDirectory);
        config.WithLogCallback(Note);
    }

    private static bool HasBackend(string folder) =>
        new DirectoryInfo(Path.Combine(AppContext.BaseDirectory, "runtimes")) is { Exists: true } runtimes
        && runtimes.EnumerateDirectories(folder, SearchOption.AllDirectories).Any();
}
