namespace Formwork;

/// <summary>What an edge may say about a model.</summary>
/// <param name="Name">A GGUF file's name without its extension, or <c>sample</c>.</param>
/// <param name="ContextSize">The most tokens that a prompt and its answer may have together.</param>
internal sealed record ModelInfo(string Name, int ContextSize)
{
    /// <summary>How a model in this process is prompted.</summary>
    public Prompts.IChatLayout? Layout { get; init; }

    /// <summary>
    /// Whether the engine lays out the thoughts of <see cref="TurnSoFar"/> and <see cref="Message"/> in the way that
    /// the model was trained with.
    /// </summary>
    public bool HasThoughtMarkers => Layout?.Thought is not null;

    /// <summary>The kinds of <see cref="Message.Media"/> that it may take.</summary>
    public MediaKinds Media { get; init; }

    /// <summary>Set for a model with a projector, whose engine takes media only once they are decoded.</summary>
    public Senses? Senses { get; init; }

    /// <summary>What it is given of a PDF. Unless that is the text, an edge passes one on as media.</summary>
    public PdfView Pdf { get; init; } = PdfView.Text;

    /// <summary>
    /// The servers that share its work. Each writes <see cref="ModelOptions.Parallel"/> answers at once.
    /// </summary>
    public int Servers { get; init; } = 1;

    /// <summary>The methods that suit it. A model elsewhere is taken to be a good one.</summary>
    public Methods Methods { get; init; } = Methods.Passages;

    /// <summary>What its file advises for a request that does not say.</summary>
    public SamplingOptions? Sampling { get; init; }
}
