using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Server.Storage;

/// <summary>Formats 1 and 2 kept a run as the steps of Google's Interactions API. This reads them as messages.</summary>
internal static class StepMigration
{
    public static void Apply(Database database)
    {
        // One at a time, since a run may hold large files.
        foreach (string id in database.Query(row => row.Text("id"), "SELECT id FROM runs"))
        {
            (Message[] input, Message[] output) = database.Query(
                row => (Read(row.Text("input")), Read(row.Text("output"))),
                "SELECT input, output FROM runs WHERE id = $1",
                id
            )[0];
            database.Execute(
                "UPDATE runs SET input = $2, output = $3 WHERE id = $1",
                id,
                StoredMessages.Write(input),
                StoredMessages.Write(Message.Alternating(output))
            );
        }
    }

    private static Message[] Read(string json)
    {
        JsonElement[] steps = [.. JsonElement.Parse(json).Items()];
        return [.. steps.Zip(steps.Prepend(default), Read).OfType<Message>()];
    }

    /// <summary>Null for the call of a lookup, which becomes one part with its result.</summary>
    private static Message? Read(JsonElement step, JsonElement before)
    {
        (string text, string? name, string? id) = (
            step.Member("text").Text()!,
            step.Member("name").Text(),
            step.Member("id").Text()
        );
        IEnumerable<JsonElement> items = step.Member("items").Items();
        return step.Member("type").Text() switch
        {
            "thought" => new(
                Role.Model,
                new ThoughtPart(
                    text,
                    step.Member("signature").Text() is { } signature ? Convert.FromBase64String(signature) : null
                )
            ),
            "function_call" => new(Role.Model, new FunctionCall(name!, text, id)),
            "function_result" => new(Role.User, new FunctionResult(name, text, id)),
            "media" => new(Role.User, new MediaPart(name!, Convert.FromBase64String(text))),
            "google_search_call" or "url_context_call" => null,
            "google_search_result" => new(
                Role.Model,
                new SearchPart(id!, [.. before.Member("items").Items().Select(query => query.Text()!)], text)
            ),
            "url_context_result" => new(
                Role.Model,
                new UrlReadingPart(id!, [.. items.Select(StoredMessages.ReadOutcome)])
            ),
            "model_output" => new(
                Role.Model,
                new TextPart(text) { Citations = [.. items.Select(StoredMessages.ReadCitation)] }
            ),
            _ => new(Role.User, text),
        };
    }
}
