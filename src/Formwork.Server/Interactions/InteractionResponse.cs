using System.Text;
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
        Task SendAsync(string type, long? id, params (string Name, object Value)[] fields)
        {
            if (id <= lastEventId)
            {
                return Task.CompletedTask;
            }

            Dictionary<string, object> data = fields.Prepend((Name: "event_type", Value: type)).ToDictionary();
            if (id is not null)
            {
                data["event_id"] = $"{id}";
            }

            return stream.SendAsync(Encoding.ASCII.GetBytes($"event: {type}\ndata: "), data, "\n\n"u8);
        }

        Task FailAsync(string? message, string? status) =>
            SendAsync("error", id: null, ("error", DescribeError(message, status)));

        await stream.BeginAsync(ResponseStream.EventsType, error => FailAsync(error.Message, error.Status));
        await SendAsync(
            "interaction.created",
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
            last is null ? Task.CompletedTask : SendAsync("step.stop", ++position, ("index", index));

        await foreach (
            Step piece in run.FollowAsync(context.RequestAborted).SelectMany(part => Step.Of(Role.Model, part))
        )
        {
            if (!piece.Continues(last))
            {
                await StopStepAsync();
                await SendAsync("step.start", ++position, ("index", ++index), ("step", piece.Opening()));
            }

            foreach (StepDelta delta in piece.Deltas())
            {
                string? unseen = delta.Text?[(int)Math.Clamp(lastEventId - position, 0, delta.Text.Length)..];
                position += delta.Text?.Length ?? 1;
                if (unseen is not "")
                {
                    await SendAsync("step.delta", position, ("index", index), ("delta", delta.Describe(unseen ?? "")));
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
        await SendAsync("interaction.completed", position + 1, ("interaction", Describe(ended)));
    }

    private static IEnumerable<object> Describe(Role role, IEnumerable<MessagePart> parts) =>
        parts.SelectMany(part => Step.Of(role, part)).Select(step => step.Describe());

    private static object DescribeError(string? message, string? status) =>
        new { code = status?.ToLowerInvariant() ?? "aborted", message };
}
