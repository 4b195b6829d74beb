using Formwork.Decoding;
using Formwork.Llama.Media;
using Formwork.ModelStore;
using Formwork.Prompts;
using LLama.Exceptions;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>A GGUF model that runs in this process.</summary>
internal static class LlamaModel
{
    /// <exception cref="ModelException">
    /// The file is missing or broken, its template does not work, or llama.cpp cannot run here.
    /// </exception>
    public static Task<IGenerator> OpenAsync(
        string path,
        ModelOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Task.Run<IGenerator>(() => Open(path, options ?? new ModelOptions(), cancellationToken), cancellationToken);

    /// <summary>
    /// What to tell the user if a model and its context would not fit in memory. It is no refusal: the system pages
    /// weights in and out, and the cache takes memory only as prompts need it. A GPU's memory is not known.
    /// </summary>
    /// <exception cref="ModelException">llama.cpp cannot run here.</exception>
    public static string? FindMemoryShortage(string path, ModelOptions options)
    {
        NativeRuntime.Require();
        bool usesGpuMemory =
            options.GpuLayers != 0 && !OperatingSystem.IsMacOS() && NativeApi.llama_supports_gpu_offload();
        return !usesGpuMemory && GgufHeader.TryRead(path) is { } header && LocalModel.BytesOf(path) is long bytes
            ? new MemoryNeed(header, bytes).FindShortage(options.ContextSize, MemoryNeed.AvailableMemory())
            : null;
    }

    /// <exception cref="ModelException">The file is missing or broken, or llama.cpp cannot run here.</exception>
    public static SafeLlamaModelHandle LoadWeights(
        string path,
        ModelOptions options,
        CancellationToken cancellationToken
    )
    {
        GgufFile.Check(path);
        NativeRuntime.Require();
        if (options.GpuLayers > 0 && !NativeApi.llama_supports_gpu_offload())
        {
            throw new ModelException(
                $"This build of Formwork finds no GPU. Leave out {Setting.GpuLayers}, or build it with "
                    + "-p:FormworkBackend=Cuda12 or Vulkan. An app adds LLamaSharp's package of that backend."
            );
        }

        var parameters = LLamaModelParams.Default();
        parameters.n_gpu_layers = options.GpuLayers ?? parameters.n_gpu_layers;
        parameters.progress_callback = (_, _) => !cancellationToken.IsCancellationRequested;
        try
        {
            _ = NativeRuntime.TakeError();
            return SafeLlamaModelHandle.LoadFromFile(path, parameters);
        }
        catch (LoadWeightsFailedException failure)
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw new ModelException(
                $"The model {path} cannot be loaded: it is cut short, damaged, or of a kind that this "
                    + $"llama.cpp does not know ({NativeRuntime.TakeError()}). "
                    + "Download it again, or use another model.",
                failure
            );
        }
        finally
        {
            GC.KeepAlive(parameters.progress_callback);
        }
    }

    private static LocalGenerator Open(string path, ModelOptions options, CancellationToken cancellationToken)
    {
        options.Check();
        if (options.ChatFormat is { } name)
        {
            // A misspelt name need not wait for the weights.
            _ = ChatFormats.Named(name);
        }
        GgufHeader? header = GgufHeader.TryRead(path);
        if (header?.OtherKind is { } kind && options is { ChatFormat: null, ChatTemplate: null })
        {
            throw new ModelException($"{path} is {kind}, and cannot write an answer. Name a chat model.");
        }

        SafeLlamaModelHandle weights = LoadWeights(path, options, cancellationToken);
        MediaShelf? media = null;
        try
        {
            if ((options.Projector ?? Projectors.Beside(path)) is { } projector and not Projectors.None)
            {
                media = new MediaShelf(Projector.Open(projector, weights, options));
            }

            var tokenizer = new LlamaTokenizer(weights, options, media);
            cancellationToken.ThrowIfCancellationRequested();
            return new LocalGenerator(
                Path.GetFileNameWithoutExtension(path),
                new LlamaTokenModel(weights, options, media),
                tokenizer,
                options,
                header?.Sampling
            );
        }
        catch
        {
            media?.Dispose();
            weights.Dispose();
            throw;
        }
    }
}
