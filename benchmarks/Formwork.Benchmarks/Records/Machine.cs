using System.Diagnostics;
using System.Runtime.InteropServices;
using Formwork.Llama;

namespace Formwork.Benchmarks.Records;

/// <summary>What a timing depends on, to stand beside it.</summary>
internal static class Machine
{
    private const string CpuInfo = "/proc/cpuinfo";

    public static string Cpu =>
        (File.Exists(CpuInfo) ? File.ReadLines(CpuInfo) : [])
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            ?.Split(':', 2, StringSplitOptions.TrimEntries)[1]
        ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
        ?? RuntimeInformation.ProcessArchitecture.ToString();

    /// <summary>
    /// The build of llama.cpp's CPU code that is loaded here, and so by the program in the same folder.
    /// </summary>
    public static string FindCpuVariant()
    {
        NativeRuntime.Require();
        using var process = Process.GetCurrentProcess();
        return string.Join(
            ", ",
            process
                .Modules.Cast<ProcessModule>()
                .Where(module => module.ModuleName.Contains("ggml-cpu", StringComparison.Ordinal))
                .Select(module => Path.GetRelativePath(AppContext.BaseDirectory, module.FileName))
                .Distinct()
                .DefaultIfEmpty("not known")
        );
    }
}
