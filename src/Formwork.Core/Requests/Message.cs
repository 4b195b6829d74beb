namespace Formwork;

/// <summary>
/// One turn of a conversation. All that it holds is only ever text: chat markers in it have no effect.
/// </summary>
internal sealed record Message(Role Role, string Text)
{
    /// <summary>
    /// Whether the turn is no part of the input, so that nothing is quoted from it: a worked example, or a question of
    /// Formwork's own.
    /// </summary>
    public bool IsOutsideInput { get; init; }

    /// <summary>
    /// The images, sounds and films that come before the text of this turn of the user's. See
    /// <see cref="ModelInfo.Media"/>.
    /// </summary>
    public IReadOnlyList<MediaPart> Media { get; init; } = [];

    /// <summary>What the model thought before this turn of its own.</summary>
    public string? Thought { get; init; }

    /// <summary>The calls that end this turn of the model's.</summary>
    public IReadOnlyList<FunctionCall> Calls { get; init; } = [];

    /// <summary>The results that open this turn of the user's.</summary>
    public IReadOnlyList<FunctionResult> Results { get; init; } = [];

    /// <summary>Whether the user speaks in it, and does not only pass on results.</summary>
    public bool IsQuestion => Role == Role.User && (Results.Count == 0 || Text.Length > 0);
}

internal enum Role
{
    User,
    Model,
}

/// <summary>A call of a function.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Arguments">A JSON object, as text.</param>
/// <param name="Id">What a result may name it by. A call that Formwork made always has one.</param>
internal sealed record FunctionCall(string Name, string Arguments, string? Id = null);

/// <summary>What a call gave. It needs a name, or the id of an earlier call.</summary>
/// <param name="Name">The function's name.</param>
/// <param name="Content">JSON or any other text.</param>
/// <param name="Id">The call's id.</param>
internal sealed record FunctionResult(string? Name, string Content, string? Id = null);
