using System.Text;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Writes an interaction, whole or as a stream of events.</summary>
internal static class InteractionResponse
{
    // An event's id is its place in the answer: these two, then the length of the text so far, then the two last.
    // So a client can go on from any id, whether the answer is still being written or comes from the database.
    private const int CreatedId = 0;
    private const int StepStartId = 1;

    public static object Describe(Interaction interaction, bool withInput = false) => new
    {
        id = interaction.Id,
        @object = "interaction",
        model = interaction.Model,
        status = interaction.Status,
        created = Http.Timestamp(interaction.Created),
        updated = Http.Timestamp(interaction.Updated),
        previous_interaction_id = interaction.PreviousId,
        input = withInput ? interaction.Input.Select(DescribeStep) : null,
        steps = interaction.Output is null ? [] : new[] { DescribeStep(new Message(Role.Model, interaction.Output)) },
        finish_message = interaction.Status == InteractionStatus.Failed ? null : interaction.Message,
        errors = interaction.Status == InteractionStatus.Failed ? new[] { DescribeError(interaction.Message, status: null) } : null,
        usage = interaction.Usage is not { } usage ? null : new
        {
            total_tokens = usage.PromptTokens + usage.OutputTokens,
            total_input_tokens = usage.PromptTokens,
            total_output_tokens = usage.OutputTokens,
            total_thought_tokens = 0,
            total_cached_tokens = 0,
            total_tool_use_tokens = 0,
        },
    };

    /// <summary>Sends the events of a run that come after some id.</summary>
    public static async Task StreamAsync(HttpContext context, InteractionRun run, long lastEventId = -1)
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

        Task FailAsync(string? message, string? status) => SendAsync("error", id: null, ("error", DescribeError(message, status)));

        await stream.BeginAsync(ResponseStream.EventsType, error => FailAsync(error.Message, error.Status));
        await SendAsync("interaction.created", CreatedId, ("interaction", new { id = run.Begun.Id, @object = "interaction", model = run.Begun.Model, status = InteractionStatus.InProgress }));
        await SendAsync("step.start", StepStartId, ("index", 0), ("step", new { type = "model_output" }));
        long position = StepStartId;
        await foreach (string piece in run.FollowAsync(context.RequestAborted))
        {
            string unseen = piece[(int)Math.Clamp(lastEventId - position, 0, piece.Length)..];
            position += piece.Length;
            if (unseen.Length > 0)
            {
                await SendAsync("step.delta", position, ("index", 0), ("delta", new { type = "text", text = unseen }));
            }
        }

        Interaction ended = await run.Ended;
        if (ended.Status == InteractionStatus.Failed)
        {
            await FailAsync(ended.Message, run.Failure?.Status);
            return;
        }

        // A cancelled answer's text is not stored, so a client may have seen more of it than there is now.
        position = ended.Output is null ? Math.Max(position, lastEventId) : position;
        await SendAsync("step.stop", position + 1, ("index", 0));
        await SendAsync("interaction.completed", position + 2, ("interaction", Describe(ended)));
    }

    private static object DescribeStep(Message message) =>
        new { type = message.Role == Role.Model ? "model_output" : "user_input", content = new[] { new { type = "text", text = message.Text } } };

    private static object DescribeError(string? message, string? status) => new { code = status?.ToLowerInvariant() ?? "aborted", message };
}
