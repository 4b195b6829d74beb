using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Steps as the database has them: a JSON list. What was once written must be read for ever, so this form is not the wire's.</summary>
internal static class StoredSteps
{
    public static string Write(IEnumerable<Step> steps) => Encoding.UTF8.GetString(Http.Json(steps.Select(step => step switch
    {
        TextStep text => new { type = step.Type, text = text.Text },
        MediaStep { Part: var part } => new { type = "media", text = part.Data, name = part.MimeType },
        ThoughtStep thought => new { type = step.Type, text = thought.Summary, signature = thought.Signature },
        CallStep { Call: var call } => new { type = step.Type, text = call.Arguments, name = call.Name, id = call.Id },
        ResultStep { Result: var result } => (object)new { type = step.Type, text = result.Content, name = result.Name, id = result.Id },
        _ => throw new ArgumentException($"A step of the type {step.Type} has no stored form.", nameof(steps)),
    })));

    public static Step[] Read(string json) => [.. JsonElement.Parse(json).EnumerateArray().Select(Read)];

    private static Step Read(JsonElement step)
    {
        (string text, string? name, string? id) = (step.Member("text").Text()!, step.Member("name").Text(), step.Member("id").Text());
        return step.Member("type").Text() switch
        {
            "thought" => new ThoughtStep(text, step.Member("signature").Text() is { } signature ? Convert.FromBase64String(signature) : null),
            "function_call" => new CallStep(new FunctionCall(name!, text, id)),
            "function_result" => new ResultStep(new FunctionResult(name, text, id)),
            "media" => new MediaStep(new MediaPart(name!, Convert.FromBase64String(text))),
            "model_output" => new TextStep(Role.Model, text),
            _ => new TextStep(Role.User, text),
        };
    }
}
