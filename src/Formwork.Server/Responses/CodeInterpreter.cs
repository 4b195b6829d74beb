using System.Text.Json;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Responses;

/// <summary>The tool <c>code_interpreter</c>, and its item, which holds a piece of code and its result.</summary>
internal static class CodeInterpreter
{
    /// <summary>Turns code on, and gives the files of its container.</summary>
    public static IEnumerable<DocumentPart> ReadTool(WireValue tool, WireObject fields, Translation translation)
    {
        translation.Source(RequestField.Code, tool);
        translation.Tools.RunsCode = true;
        WireValue given = fields["container"];
        if (given.Kind == JsonValueKind.String && given.Text() != "auto")
        {
            throw given.Invalid("""Formwork keeps no containers between requests. Give {"type": "auto"}.""");
        }

        WireObject container = (given.Kind == JsonValueKind.String ? given with { Element = default } : given).Object();
        container["type"].Choice("auto");
        translation.Warnings.NoEffect(container, "memory_limit", "network_policy");
        translation.Warnings.NoEffect(fields, "allowed_callers");
        WireValue files = container["file_ids"];
        container.RejectUnknown();
        fields.RejectUnknown();
        return files.Items().Select(id => translation.Attachments.Uploaded(id, mimeType: default));
    }

    public static void ReadItem(WireObject item, Transcript transcript)
    {
        string id = item["id"].Text() ?? Http.NewId();
        CodeOutcome outcome = item["status"].Text() is null or "completed" ? CodeOutcome.Ok : CodeOutcome.Failed;
        string logs = string.Concat(item["outputs"].Items().Select(output => output.Object()["logs"].Text()));
        transcript.Add(Role.Model, new CodePart(id, item["code"].Text() ?? ""));
        transcript.Add(Role.Model, new CodeResultPart(id, outcome, logs));
    }

    /// <param name="item">The item of a piece of code.</param>
    /// <param name="code">Its source, or null while a stream has yet to send that.</param>
    public static object Describe(ResponseItem item, string? code) =>
        new
        {
            type = "code_interpreter_call",
            id = item.Id,
            status = code is null ? "in_progress"
            : item.Result is null ? "incomplete"
            : item.Result.Outcome == CodeOutcome.Ok ? "completed"
            : "failed",
            container_id = $"cntr_{item.Run.Id}",
            code = code ?? "",
            outputs = item.Result is null ? [] : new[] { new { type = "logs", logs = item.Result.Output } },
        };
}
