namespace Formwork;

/// <summary>What an edge may say about a model.</summary>
/// <param name="Name">A GGUF file's name without its extension, or <c>sample</c>.</param>
/// <param name="ContextSize">The most tokens that a prompt and its answer may have together.</param>
internal sealed record ModelInfo(string Name, int ContextSize)
{
    /// <summary>
    /// Whether the engine lays out the thoughts of <see cref="TurnSoFar"/> and <see cref="Message"/> in markers that
    /// the model was trained with.
    /// </summary>
    public bool HasThoughtMarkers { get; init; }

    /// <summary>The same for functions, calls and results. Any other engine gets them as plain text.</summary>
    public bool HasCallMarkers { get; init; }

    /// <summary>The kinds of <see cref="Message.Media"/> that it may take. An edge refuses the others.</summary>
    public MediaKinds Media { get; init; }

    /// <summary>
    /// The servers that share its work. Each writes <see cref="ModelOptions.Parallel"/> answers at once.
    /// </summary>
    public int Servers { get; init; } = 1;

    /// <summary>What its file advises for a request that does not say.</summary>
    public SamplingOptions? Sampling { get; init; }
}
