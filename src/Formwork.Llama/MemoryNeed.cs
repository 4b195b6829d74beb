using System.Globalization;
using Formwork.ModelStore;

namespace Formwork.Llama;

/// <summary>Estimates from a GGUF's header what its weights and a full context take, before either is loaded.</summary>
internal sealed class MemoryNeed(GgufHeader header, long weights)
{
    /// <summary>The program itself, and llama.cpp's buffers for a batch.</summary>
    private const long Overhead = 400_000_000;

    /// <summary>The sequences that one client's requests come to hold, where each has a window or a state.</summary>
    private const int Sequences = 8;

    private const int SmallestContext = 1024;

    /// <summary>Null where the model fits with its context.</summary>
    /// <param name="contextSize">The context that was chosen, if one was.</param>
    /// <param name="memory">The bytes that the process may use.</param>
    public string? FindShortage(int? contextSize, long memory)
    {
        int context = contextSize
            ?? (int)Math.Min(header.Number("context_length") ?? 0, LlamaTokenModel.DefaultContextSize);
        if (Bytes(context) <= memory)
        {
            return null;
        }

        int fitting = Enumerable
            .Range(1, Math.Max(0, context / SmallestContext))
            .Select(count => count * SmallestContext)
            .TakeWhile(smaller => Bytes(smaller) <= memory)
            .LastOrDefault();
        string room = ByteSize.Format(Math.Max(0, memory - (Bytes(SmallestContext) - weights)));
        return $"The model needs about {ByteSize.Format(Bytes(context))} of memory: {ByteSize.Format(weights)} for its "
            + $"weights, and the rest for a context of {context} tokens. There is {ByteSize.Format(memory)}. "
            + (
                fitting > 0
                    ? "Long prompts may run out of it. "
                        + $"A context of {fitting} tokens would fit: set {Setting.ContextSize}."
                    : $"It will be very slow, or fail. A model or a quantization of up to {room} would fit."
            );
    }

    /// <summary>The machine's memory, or its container's if that is less.</summary>
    public static long AvailableMemory()
    {
        // In a container, .NET's own figure is only the share of the limit that it allows its heap.
        long? machine = FirstNumber("/proc/meminfo") * 1024;
        long? container = FirstNumber("/sys/fs/cgroup/memory.max")
            ?? FirstNumber("/sys/fs/cgroup/memory/memory.limit_in_bytes");
        return machine is long total
            ? Math.Min(total, container ?? total)
            : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    }

    public long Bytes(int context)
    {
        int layers = (int)
            Math.Clamp(
                Number("block_count") - Number("nextn_predict_layers") - Number("attention.shared_kv_layers"),
                0,
                1024
            );
        return (long)
            Math.Min(1e18, weights + Overhead + Enumerable.Range(0, layers).Sum(layer => LayerBytes(layer, context)));
    }

    private static long? FirstNumber(string path)
    {
        try
        {
            string[] words = File.Exists(path) ? File.ReadLines(path).FirstOrDefault("").Split(' ') : [];
            return words
                .Select(word =>
                    long.TryParse(word, CultureInfo.InvariantCulture, out long number) ? number : (long?)null
                )
                .FirstOrDefault(number => number > 0);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>A cache holds two bytes for each number, and a state four.</summary>
    private double LayerBytes(int layer, int context)
    {
        double heads = header.Number("attention.head_count_kv", layer) ?? Number("attention.head_count", layer);
        if (heads == 0 || (layer + 1) % Math.Max(1, Number("full_attention_interval")) != 0)
        {
            return 4 * Sequences * Number("ssm.inner_size") * (Number("ssm.state_size") + Number("ssm.conv_kernel"));
        }

        bool slides = Number("attention.sliding_window") > 0 && Slides(layer);
        double Length(string name) =>
            (slides ? header.Number($"attention.{name}_length_swa") : null)
            ?? header.Number($"attention.{name}_length")
            ?? Number("embedding_length") / Math.Max(1, Number("attention.head_count", layer));

        // Latent attention keeps its values within its keys.
        double width = heads * (Length("key") + (Number("attention.key_length_mla") > 0 ? 0 : Length("value")));
        return 2 * width * (slides ? Math.Min(context, Sequences * Number("attention.sliding_window")) : context);
    }

    /// <summary>Older files leave it to llama.cpp to know which layer in how many sees the whole context.</summary>
    private bool Slides(int layer)
    {
        const string Pattern = "attention.sliding_window_pattern";
        double period = header.Number(Pattern)
            ?? header.Architecture switch
            {
                "gemma3" => 6,
                "gemma3n" => 5,
                "cohere2" or "exaone4" or "olmo2" => 4,
                "gemma2" or "gpt-oss" => 2,
                _ => 1,
            };
        return header.IsByLayer(Pattern) ? Number(Pattern, layer) > 0 : (layer + 1) % period != 0;
    }

    private double Number(string key, int layer = 0) => header.Number(key, layer) ?? 0;
}
