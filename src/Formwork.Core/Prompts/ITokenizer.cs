using Formwork.Constraints;

namespace Formwork.Prompts;

/// <summary>A model's way of reading text. Any number of threads may call it at once.</summary>
internal interface ITokenizer
{
    /// <summary>
    /// The model's tokens. Control tokens and markers have no bytes there, so no answer can contain one.
    /// </summary>
    Vocabulary Vocabulary { get; }

    /// <summary>Whether the model writes a space before the first word of a text, as SentencePiece models do.</summary>
    bool PrefixesSpace { get; }

    /// <summary>How the model is prompted. Null for one with no markers at all.</summary>
    IChatLayout? Layout => null;

    /// <summary>Null for a model with no projector.</summary>
    Senses? Senses => null;

    /// <summary>Those of the tokens that <see cref="Encode"/> gave that stand for pictures and sounds.</summary>
    MediaTokens CountMedia(int[] prompt) => default;

    /// <summary>The token of a marker.</summary>
    int? FindMarker(string text) => null;

    /// <summary>The text of a token, if it is a marker.</summary>
    string? FindMarker(int token) => null;

    /// <summary>The tokens of a conversation in the model's chat format, up to where its answer starts.</summary>
    int[] Encode(Conversation conversation);

    /// <summary>
    /// The tokens in which the model would write a piece from the middle of a text, or null if it has none for it.
    /// </summary>
    int[]? EncodePiece(ReadOnlySpan<byte> text) => Vocabulary.Spell(text);
}

/// <summary>What a model is told. No two neighbouring turns have the same role.</summary>
/// <param name="System">The system instruction, or null for none.</param>
/// <param name="Turns">The turns, oldest first.</param>
/// <param name="Thinking">
/// Whether a model that can think is left to, instead of being told that its thought is over.
/// </param>
internal sealed record Conversation(string? System, IReadOnlyList<Message> Turns, bool Thinking = false)
{
    public IReadOnlyList<FunctionDeclaration> Functions { get; init; } = [];

    public TurnSoFar Turn { get; init; } = TurnSoFar.Empty;

    /// <summary>Whose it is. What was made of its media is shared with nobody else.</summary>
    public string Scope { get; init; } = "";

    /// <summary>The characters of all that users' text can make long.</summary>
    public long Length =>
        (System?.Length ?? 0)
        + Functions.Sum(function =>
            (long)(function.Description?.Length ?? 0)
            + (function.Parameters?.Schema.Length ?? 0)
            + (function.ResponseSchema?.Length ?? 0)
        )
        + Turns.Sum(turn =>
            turn.Text.Length
            + (turn.Thought?.Length ?? 0)
            + turn.Calls.Sum(call => (long)call.Name.Length + call.Arguments.Length)
            + turn.Results.Sum(result => (long)result.Content.Length + (result.Name?.Length ?? 0))
        );
}
