using Formwork.Llama;

namespace Formwork.Library.Opening;

/// <summary>What this machine offers a model in this process. Asking loads no weights.</summary>
internal static class LocalRuntime
{
    public static long AvailableMemory() => MemoryNeed.AvailableMemory();

    /// <exception cref="ModelException">llama.cpp cannot run here.</exception>
    public static bool HasGpu() => NativeRuntime.HasGpu();

    /// <summary>Null where a model fits with the default options.</summary>
    /// <exception cref="ModelException">llama.cpp cannot run here.</exception>
    public static string? FindMemoryShortage(string path) => LlamaModel.FindMemoryShortage(path, new ModelOptions());
}
