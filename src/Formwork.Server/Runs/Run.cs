using Formwork.Server.Wire;

namespace Formwork.Server.Runs;

/// <summary>
/// One turn of a conversation that the server remembers: what was added to it, and the answer. Google calls it an
/// interaction, and OpenAI a response.
/// </summary>
/// <param name="Kind">The API that made it.</param>
/// <param name="Id">Its name.</param>
/// <param name="Owner">Whose it is.</param>
/// <param name="PreviousId">The run that it continues.</param>
/// <param name="Model">The model's real name.</param>
/// <param name="Input">Its own turns, with each file as its text, so that the conversation outlives the files.</param>
internal sealed record Run(
    RunKind Kind,
    string Id,
    string Owner,
    string? PreviousId,
    string Model,
    IReadOnlyList<Message> Input
)
{
    /// <summary>One of <see cref="RunStatus"/>.</summary>
    public string Status { get; init; } = RunStatus.InProgress;

    /// <summary>Null until the answer is whole: a part of one would not fit its schema.</summary>
    public IReadOnlyList<MessagePart>? Output { get; init; }

    /// <summary>Why it failed, or how its answer was steered.</summary>
    public string? Message { get; init; }

    public Usage? Usage { get; init; }

    /// <summary>A JSON object of the request's settings, for an API that repeats them in its answer.</summary>
    public string? Settings { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Updated { get; init; }
}

/// <summary>An API whose runs are stored. One API's runs are not found through another.</summary>
/// <param name="Name">What the API calls a run. It is stored.</param>
/// <param name="IdPrefix">What its ids start with.</param>
internal sealed record RunKind(string Name, string IdPrefix)
{
    public static RunKind Interaction { get; } = new("interaction", "");

    public static RunKind Response { get; } = new("response", "resp_");

    /// <summary>The field of a request that names the run that it continues.</summary>
    public string PreviousField => $"previous_{Name}_id";
}

/// <summary>A request for a run. Its messages are only its own, without those of <paramref name="PreviousId"/>.</summary>
internal sealed record RunRequest(
    RunKind Kind,
    string Model,
    GenerationRequest Request,
    string? PreviousId,
    bool IsStored,
    bool IsStreamed,
    bool IsBackground
)
{
    /// <inheritdoc cref="Run.Settings"/>
    public string? Settings { get; init; }

    /// <summary>Reads what the APIs name alike, from a body whose <c>store</c> and <c>background</c> are known.</summary>
    public static RunRequest Of(
        RunKind kind,
        WireValue model,
        GenerationRequest request,
        WireValue previous,
        WireObject body
    )
    {
        (bool isStored, bool isBackground) = (body["store"].Boolean() ?? true, body["background"].Boolean() ?? false);
        return isBackground && !isStored
                ? throw body["background"]
                    .Invalid(
                        $"In the background, the {kind.Name} must be stored, or its answer could not be fetched. "
                            + "Remove store: false."
                    )
            : request.Messages.Count == 0 ? throw body["input"].Missing()
            : new(
                kind,
                model.RequiredText(),
                request,
                previous.IsSet ? previous.Text() : null,
                isStored,
                IsStreamed: false,
                isBackground
            );
    }
}

/// <summary>These words are stored.</summary>
internal static class RunStatus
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
