using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Writes an interaction, whole or as a stream of events.</summary>
internal static class InteractionResponse
{
    public static object Describe(Run interaction, bool withInput = false) =>
        new
        {
            id = interaction.Id,
            @object = "interaction",
            model = interaction.Model,
            status = interaction.Status,
            created = Http.Timestamp(interaction.Created),
            updated = Http.Timestamp(interaction.Updated),
            previous_interaction_id = interaction.PreviousId,
            input = withInput ? interaction.Input.SelectMany(turn => Describe(turn.Role, turn.Parts)) : null,
            steps = Describe(Role.Model, interaction.Output ?? []),

            // Where SDKs before 2.0 look for the answer.
            outputs = interaction
                .Output?.SelectMany(part => Step.Of(Role.Model, part))
                .Select(step => step.AsContent()),
            finish_message = interaction.Status == RunStatus.Failed ? null : interaction.Message,
            errors = interaction.Status == RunStatus.Failed
                ? new[] { DescribeError(interaction.Message, status: null) }
                : null,
            usage = interaction.Usage is { } usage ? Describe(usage) : null,
        };

    public static object Describe(Usage usage) =>
        new
        {
            total_tokens = usage.TotalTokens,
            total_input_tokens = usage.PromptTokens,
            total_output_tokens = usage.OutputTokens,
            total_thought_tokens = usage.ThoughtTokens,
            total_cached_tokens = usage.CachedTokens,
            total_tool_use_tokens = usage.ToolUsePromptTokens,
        };

    /// <summary>
    /// Sends the events of a run that come after some id. An event's id is its place in the answer: text moves it on by
    /// its length, and anything else by one. So a client can go on from any id, whether the answer is still being
    /// written or comes from the database.
    /// </summary>
    public static async Task StreamAsync(HttpContext context, LiveRun run, long lastEventId = -1)
    {
        var stream = new ResponseStream(context.Response);
        // SDKs before 2.0 know a step as its content, and have other names for the events.
        bool isOlder = context
            .Request.Headers.UserAgent.ToString()
            .Contains("google-genai-sdk/1.", StringComparison.Ordinal);
        string unit = isOlder ? "content" : "step";
        Task SendAsync(string type, long? id, params (string, object?)[] fields) =>
            id <= lastEventId
                ? Task.CompletedTask
                : stream.SendEventAsync(
                    type,
                    id is null
                        ? [("event_type", type), .. fields]
                        : [("event_type", type), .. fields, ("event_id", $"{id}")]
                );

        Task FailAsync(string? message, string? status) =>
            SendAsync("error", id: null, ("error", DescribeError(message, status)));

        await stream.BeginAsync(ResponseStream.EventsType, error => FailAsync(error.Message, error.Status));
        await SendAsync(
            isOlder ? "interaction.start" : "interaction.created",
            0,
            (
                "interaction",
                new
                {
                    id = run.Begun.Id,
                    @object = "interaction",
                    model = run.Begun.Model,
                    status = RunStatus.InProgress,
                }
            )
        );
        long position = 0;
        int index = -1;
        Step? last = null;
        Task StopStepAsync() =>
            last is null ? Task.CompletedTask : SendAsync($"{unit}.stop", ++position, ("index", index));

        await foreach (
            Step piece in run.FollowAsync(context.RequestAborted).SelectMany(part => Step.Of(Role.Model, part))
        )
        {
            if (!piece.Continues(last))
            {
                await StopStepAsync();
                object opening = isOlder && piece is TextStep ? new { type = "text", text = "" } : piece.Opening();
                await SendAsync($"{unit}.start", ++position, ("index", ++index), (unit, opening));
            }

            foreach (StepDelta delta in piece.Deltas())
            {
                string? unseen = delta.Text?[(int)Math.Clamp(lastEventId - position, 0, delta.Text.Length)..];
                position += delta.Text?.Length ?? 1;
                if (unseen is not "")
                {
                    object sent =
                        isOlder && unseen is null && piece is not ThoughtStep
                            ? (piece is TextStep text ? text with { Text = "" } : piece).AsContent()
                            : delta.Describe(unseen ?? "");
                    await SendAsync($"{unit}.delta", position, ("index", index), ("delta", sent));
                }
            }

            last = piece;
        }

        Run ended = await run.Ended;
        if (ended.Status == RunStatus.Failed)
        {
            await FailAsync(ended.Message, run.Failure?.Status);
            return;
        }

        // A cancelled answer's text is not stored, so a client may have seen more of it than there is now.
        position = ended.Output is null ? Math.Max(position, lastEventId) : position;
        await StopStepAsync();
        await SendAsync(
            isOlder ? "interaction.complete" : "interaction.completed",
            position + 1,
            ("interaction", Describe(ended))
        );
    }

    private static IEnumerable<object> Describe(Role role, IEnumerable<MessagePart> parts) =>
        parts.SelectMany(part => Step.Of(role, part)).Select(step => step.Describe());

    private static object DescribeError(string? message, string? status) =>
        new { code = status?.ToLowerInvariant() ?? "aborted", message };
}
