using System.Diagnostics;

namespace Formwork.Benchmarks;

/// <summary>The real <c>formwork</c> program, which is built beside this one.</summary>
internal static class FormworkProgram
{
    public static ProcessStartInfo With(
        string[] arguments,
        string folder = "",
        bool readsOutput = false,
        bool readsErrors = false
    ) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "formwork.dll"), .. arguments]
        )
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = readsOutput,
            RedirectStandardError = readsErrors,
        };
}
