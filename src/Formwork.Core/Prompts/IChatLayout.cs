namespace Formwork.Prompts;

/// <summary>
/// How a model wants a conversation and its own turn laid out: by its template, or by a format that was named. Any
/// number of threads may share one.
/// </summary>
internal interface IChatLayout
{
    /// <summary>The markers that end an answer, besides those that the model's file names.</summary>
    IEnumerable<string> Endings { get; }

    /// <summary>
    /// Whether a prompt starts with the beginning-of-text token, even if the vocabulary does not ask.
    /// </summary>
    bool NeedsBeginning => false;

    /// <summary>Null for a model with no way of its own to think.</summary>
    ThoughtFrame? Thought { get; }

    /// <summary>Null for a model with no way of its own to call functions.</summary>
    CallCues? Cues { get; }

    /// <summary>What every request should be told of a layout that is faulty.</summary>
    string? Warning => null;

    /// <summary>The conversation, and the model's turn up to the step that comes next.</summary>
    /// <exception cref="RequestException">The conversation cannot be laid out.</exception>
    List<PromptPart> Render(Conversation conversation);
}

/// <summary>A piece of a prompt. Only a layout's own pieces may hold markers, never users' text.</summary>
internal sealed record PromptPart(string Text, bool MayHoldMarkers);

/// <summary>What stands around a model's thought.</summary>
/// <param name="Opening">What comes before it.</param>
/// <param name="Closing">What comes after it.</param>
/// <param name="Cue">The marker or text by which the model shows that the thought is over.</param>
internal sealed record ThoughtFrame(string Opening, string Closing, string Cue)
{
    /// <summary>
    /// Whether nothing says that the model does think. Some share a template and a vocabulary with one that does. The
    /// opening is then one marker, which the model may write or not.
    /// </summary>
    public bool IsOptional { get; init; }
}
