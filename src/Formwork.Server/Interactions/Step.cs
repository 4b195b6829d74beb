namespace Formwork.Server.Interactions;

/// <summary>A part of a turn as Interactions has it on the wire. In a stream it may be only the next piece of one.</summary>
internal abstract record Step
{
    public abstract string Type { get; }

    public static IEnumerable<Step> Of(Role role, MessagePart part) =>
        part switch
        {
            TextPart text => [new TextStep(role, text.Text) { Citations = text.Citations }],
            MediaPart media => [new MediaStep(media)],
            ThoughtPart thought => [new ThoughtStep(thought.Text, thought.Signature)],
            FunctionCall call => [new CallStep(call)],
            FunctionResult result => [new ResultStep(result)],
            CodePart code => [new CodeCallStep(code)],
            CodeResultPart result => [new CodeResultStep(result)],
            SearchPart search =>
            [
                new SearchCallStep(search.Id, search.Queries),
                new SearchResultStep(search.Id, search.EntryPoint),
            ],
            UrlReadingPart reading =>
            [
                new UrlCallStep(reading.Id, [.. reading.Outcomes.Select(outcome => outcome.Url)]),
                new UrlResultStep(reading.Id, reading.Outcomes),
            ],
            _ => throw new ArgumentException($"A {part.GetType().Name} is no step.", nameof(part)),
        };

    /// <summary>Whether this piece belongs to the same step as the one before it.</summary>
    public bool Continues(Step? before) => this is TextStep or ThoughtStep && before?.Type == Type;

    /// <summary>The whole step, as the wire has it.</summary>
    public abstract object Describe();

    /// <summary>The whole step as a block of content.</summary>
    public virtual object AsContent() => Describe();

    /// <summary>What a stream starts the step with.</summary>
    public virtual object Opening() => Describe();

    /// <summary>What a stream sends of this piece after that.</summary>
    public virtual IEnumerable<StepDelta> Deltas() => [];
}

/// <summary>A delta of a stream. One with text can be sent from the middle of it.</summary>
/// <param name="Text">Null for one that is sent whole or not at all.</param>
/// <param name="Describe">From the text that the client lacks, the delta as the wire has it.</param>
internal sealed record StepDelta(string? Text, Func<string, object> Describe);
