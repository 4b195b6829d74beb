namespace Formwork.Llama;

/// <summary>A GGUF model that runs in this process.</summary>
internal static class LlamaModel
{
    /// <exception cref="ModelException">The file is missing or broken, its chat format is unknown, or llama.cpp cannot run here.</exception>
    public static Task<IGenerator> OpenAsync(string path, ModelOptions? options = null, CancellationToken cancellationToken = default) => throw new NotImplementedException();
}
