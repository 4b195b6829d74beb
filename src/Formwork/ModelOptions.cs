namespace Formwork;

/// <summary>How a model is run in this process.</summary>
internal sealed record ModelOptions
{
    /// <summary>The tokens that running requests may hold together. Null is the model's own length, up to 16,384.</summary>
    public int? ContextSize { get; init; }

    /// <summary>The threads that compute. Null chooses by the number of processors.</summary>
    public int? Threads { get; init; }

    /// <summary>The most answers that are written at once.</summary>
    public int Parallel { get; init; } = 8;

    /// <summary>The most answers that may wait for their turn. Past it, a request is refused with <see cref="BusyException"/>.</summary>
    public int QueueLimit { get; init; } = 256;

    /// <summary>
    /// One of <c>chatml</c>, <c>qwen3</c>, <c>llama3</c>, <c>gemma3</c>, <c>gemma4</c>, <c>mistral</c>, <c>phi3</c> and
    /// <c>phi4</c>. Null recognises it from the model's template.
    /// </summary>
    public string? ChatFormat { get; init; }

    /// <summary>The layers to put on a GPU, in a build that has a GPU backend. Null is all of them.</summary>
    public int? GpuLayers { get; init; }
}
