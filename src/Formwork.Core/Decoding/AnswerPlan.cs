using Formwork.Choosing;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Sampling;

namespace Formwork.Decoding;

/// <summary>A request that was accepted, with all that its candidates share.</summary>
/// <param name="Request">The request, whose values are all in range.</param>
/// <param name="Format">Its format.</param>
/// <param name="Table">The model's tokens.</param>
/// <param name="Prompt">The prompt's tokens.</param>
/// <param name="MaxTokens">The limit of each candidate. It fits the context.</param>
/// <param name="ShortestAnswer">A valid answer that fits the limit.</param>
/// <param name="Warnings">What in the request has no effect.</param>
internal sealed record AnswerPlan(
    GenerationRequest Request,
    CompiledFormat Format,
    TokenTable Table,
    int[] Prompt,
    int MaxTokens,
    byte[] ShortestAnswer,
    IReadOnlyList<RequestWarning> Warnings
)
{
    // Temperature 0 asks for the same answer every time, even from a model that makes its answers up.
    private readonly long _seed = Request.Sampling.Seed
        ?? (Request.Sampling.Temperature == 0 ? 0 : Random.Shared.NextInt64());

    public StepEnding Ending { get; init; } = StepEnding.None;

    /// <summary>The tokens that a JSON or enum answer was given to start with.</summary>
    public int[] Start { get; init; } = [];

    public Methods Methods { get; init; }

    /// <summary>Null unless options are chosen whole.</summary>
    public OptionCache? Options { get; init; }

    /// <summary>The prompt with an empty input, or null where choices are not corrected for the model's bias.</summary>
    public Lazy<int[]>? EmptyPrompt { get; init; }

    /// <summary>How many of the prompt's tokens come before its input, and so would be the same for another.</summary>
    public Lazy<int> SharedLength { get; init; } = new(0);

    public bool WeighsEvidence => Methods.HasFlag(Methods.Evidence) && Request.Sampling.CorrectsBias;

    /// <summary>Whether all of its values are to be taken from the input.</summary>
    public bool Extracts => Request.Extracts || Format.Schema?.Root.IsExtraction == true;

    /// <summary>Whether some of them are, and the model is offered what the input has for those.</summary>
    public bool IsGuided =>
        Methods.HasFlag(Methods.Offers)
        && Request is { Sampling.CorrectsBias: true, Turn.Next: TurnStep.Answer }
        && Format.Schema is not null
        && (Extracts || Format.Quotes is not null);

    public InputText Input { get; } = new(Request.Messages);

    /// <summary>What the model puts before any answer, and what is cut from it again.</summary>
    public string Opening => Format.TrimsStart && Table.Tokenizer.PrefixesSpace ? " " : "";

    public long SeedOf(int candidate) => SplitMix.Derive(_seed, candidate);
}
