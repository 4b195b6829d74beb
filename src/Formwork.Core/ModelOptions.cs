namespace Formwork;

/// <summary>How a model is run in this process.</summary>
internal sealed record ModelOptions
{
    /// <summary>
    /// The tokens that running requests may hold together. Null is the model's own length, up to 16,384.
    /// </summary>
    public int? ContextSize { get; init; }

    /// <summary>The threads that compute. Null chooses by the number of processors.</summary>
    public int? Threads { get; init; }

    /// <summary>The most answers that are written at once.</summary>
    public int Parallel { get; init; } = 8;

    /// <summary>
    /// The most answers that may wait for their turn. Past it, a request is refused with <see cref="BusyException"/>.
    /// </summary>
    public int QueueLimit { get; init; } = 256;

    /// <summary>
    /// The name of one of <see cref="Prompts.ChatFormats.All"/>. Null runs a template.
    /// </summary>
    public string? ChatFormat { get; init; }

    /// <summary>The text of a Jinja template. Null is the model's own.</summary>
    public string? ChatTemplate { get; init; }

    /// <summary>
    /// The path of the model's projector, or <see cref="ModelStore.Projectors.None"/>. Null takes the one beside it.
    /// </summary>
    public string? Projector { get; init; }

    /// <summary>The layers to put on a GPU, in a build that has a GPU backend. Null is all of them.</summary>
    public int? GpuLayers { get; init; }

    /// <summary>The methods that decoding may use, as far as they suit the model.</summary>
    public Methods Methods { get; init; } = Methods.All;

    /// <exception cref="ModelException">A value is out of range.</exception>
    public void Check()
    {
        if (ChatFormat is not null && ChatTemplate is not null)
        {
            throw new ModelException($"Give only one of {Setting.ChatFormat} and {Setting.ChatTemplate}.");
        }
        CheckRange("The context size", ContextSize, 16, 1 << 24);
        CheckRange("The number of threads", Threads, 1, 512);

        // llama.cpp holds at most 256 sequences, and comparing options takes some of them.
        CheckRange("The number of parallel answers", Parallel, 1, 200);
        CheckRange("The queue limit", QueueLimit, 0, 1_000_000);
        CheckRange("The number of GPU layers", GpuLayers, 0, 10_000);
    }

    private static void CheckRange(string name, int? value, int least, int most)
    {
        if (value < least || value > most)
        {
            throw new ModelException($"{name} must be from {least} to {most}, not {value}.");
        }
    }
}
