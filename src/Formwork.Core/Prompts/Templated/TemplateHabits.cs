namespace Formwork.Prompts.Templated;

/// <summary>
/// The form in which a template takes a conversation without failing, and without leaving any of it out.
/// </summary>
internal sealed record TemplateHabits
{
    /// <summary>Otherwise the instruction opens the user's first turn.</summary>
    public bool TakesSystem { get; init; } = true;

    /// <summary>Some put the instruction into the last message, and only if that is the user's.</summary>
    public bool KeepsSystemAfterResults { get; init; } = true;

    /// <summary>Whether even plain text must be a list of typed parts.</summary>
    public bool NeedsParts { get; init; }

    public bool TakesParts { get; init; }

    /// <summary>Whether a call's arguments are JSON text, and not an object.</summary>
    public bool NeedsArgumentsAsText { get; init; }

    /// <summary>Otherwise each call is a message of its own, with its result after it.</summary>
    public bool TakesSeveralCalls { get; init; } = true;

    /// <summary>Otherwise an id has nine letters and digits.</summary>
    public bool TakesAnyId { get; init; }

    /// <summary>Whether what the model said with its calls is shown before them.</summary>
    public bool TakesTextBeforeCalls { get; init; } = true;

    /// <summary>
    /// For a second attempt at a conversation that was refused: it starts with the user, has its earlier calls as plain
    /// text, and declares its functions in the simplest terms.
    /// </summary>
    public bool IsStrict { get; init; }
}
