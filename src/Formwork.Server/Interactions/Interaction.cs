namespace Formwork.Server.Interactions;

/// <summary>One turn of a conversation that the server remembers: what was added to it, and the answer.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Owner">Whose it is.</param>
/// <param name="PreviousId">The interaction that it continues.</param>
/// <param name="Model">The model's real name.</param>
/// <param name="Input">Its own turns, with each file as its text, so that the conversation outlives the files.</param>
internal sealed record Interaction(string Id, string Owner, string? PreviousId, string Model, IReadOnlyList<Step> Input)
{
    /// <summary>One of <see cref="InteractionStatus"/>.</summary>
    public string Status { get; init; } = InteractionStatus.InProgress;

    /// <summary>Null until the answer is whole: a part of one would not fit its schema.</summary>
    public IReadOnlyList<Step>? Output { get; init; }

    /// <summary>Why it failed, or how its answer was steered.</summary>
    public string? Message { get; init; }

    public Usage? Usage { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Updated { get; init; }
}

/// <summary>The same words on the wire and in the database.</summary>
internal static class InteractionStatus
{
    public const string InProgress = "in_progress";
    public const string Completed = "completed";

    /// <summary>The model called functions, and waits for their results.</summary>
    public const string RequiresAction = "requires_action";

    /// <summary>The answer reached its token limit, and is valid all the same.</summary>
    public const string Incomplete = "incomplete";
    public const string Failed = "failed";
    public const string Cancelled = "cancelled";
}
