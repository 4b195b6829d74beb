using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Responses;

/// <summary>Writes a run as OpenAI's response object, whose null fields are written too.</summary>
internal static class ResponseWriter
{
    public static Dictionary<string, object?> Describe(Run run)
    {
        bool hasFailed = run.Status == RunStatus.Failed;
        var fields = new Dictionary<string, object?>
        {
            ["id"] = run.Id,
            ["object"] = "response",
            ["created_at"] = run.Created.ToUnixTimeSeconds(),
            ["completed_at"] = run.Output is null ? null : run.Updated.ToUnixTimeSeconds(),
            ["model"] = run.Model,
            ["status"] = StatusOf(run),
            ["error"] = hasFailed ? new { code = "server_error", message = run.Message } : null,
            ["incomplete_details"] = run.Status == RunStatus.Incomplete ? new { reason = "max_output_tokens" } : null,
            ["previous_response_id"] = run.PreviousId,
            ["output"] = ResponseItem.Of(run, run.Output ?? []).Select(item => item.Describe(StatusOf(run, item.Part))),
            ["usage"] = run.Usage is null ? null : Describe(run.Usage),
            ["truncation"] = "disabled",
        };
        foreach (JsonProperty setting in SettingsOf(run).Members())
        {
            fields[setting.Name] = setting.Value;
        }

        if (run.Message is not null && !hasFailed)
        {
            fields["finish_message"] = run.Message;
        }

        return fields;
    }

    public static JsonElement SettingsOf(Run run) => JsonElement.Parse(run.Settings!, Http.Deep);

    /// <summary>A response that ends in calls is whole: here the calls are just items of its output.</summary>
    public static string StatusOf(Run run) => run.Status == RunStatus.RequiresAction ? RunStatus.Completed : run.Status;

    /// <summary>Only text is ever cut. A call that does not fit is left out.</summary>
    public static string StatusOf(Run run, MessagePart part) =>
        run.Status == RunStatus.Incomplete && part is TextPart ? RunStatus.Incomplete : RunStatus.Completed;

    private static object Describe(Usage usage) =>
        new
        {
            input_tokens = usage.PromptTokens + usage.ToolUsePromptTokens,
            input_tokens_details = new { cached_tokens = usage.CachedTokens, cache_write_tokens = 0 },
            output_tokens = usage.OutputTokens + usage.ThoughtTokens,
            output_tokens_details = new { reasoning_tokens = usage.ThoughtTokens },
            total_tokens = usage.TotalTokens,
        };
}
