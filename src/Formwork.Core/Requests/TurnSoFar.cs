namespace Formwork;

/// <summary>
/// How far a model has come in its turn, for the requests that write a turn in steps. An engine lays it out in the
/// model's own markers, as far as <see cref="ModelInfo"/> says that there are any.
/// </summary>
internal sealed record TurnSoFar
{
    public static TurnSoFar Empty { get; } = new();

    /// <summary>What the answer to this request is.</summary>
    public TurnStep Next { get; init; }

    /// <summary>The finished thought, or null if the model does not think in this turn.</summary>
    public string? Thought { get; init; }

    /// <summary>Whether the model is left to open its <see cref="TurnStep.Thought"/>, and so may have none.</summary>
    public bool MayDecline { get; init; }

    /// <summary>What the model said before its calls.</summary>
    public string Text { get; init; } = "";

    public IReadOnlyList<FunctionCall> Calls { get; init; } = [];

    /// <summary>The function whose <see cref="TurnStep.Arguments"/> come next.</summary>
    public string Function { get; init; } = "";
}

internal enum TurnStep
{
    Answer,

    /// <summary>Plain text, up to the marker that closes a thought.</summary>
    Thought,

    /// <summary>
    /// Plain text, up to the marker that opens a call. <see cref="CandidateFinished.MetMarker"/> tells whether it came.
    /// </summary>
    TextOrCall,

    /// <summary>
    /// As few tokens as show whether a call comes next. <see cref="CandidateFinished.MetMarker"/> tells.
    /// </summary>
    Glimpse,

    /// <summary>One of an <see cref="EnumFormat"/>'s names, and the punctuation that the model puts after it.</summary>
    FunctionName,

    Arguments,
}
