using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>
/// Steps as the database has them: a JSON list. What was once written must be read for ever, so this form is not the
/// wire's.
/// </summary>
internal static class StoredSteps
{
    public static string Write(IEnumerable<Step> steps) =>
        Encoding.UTF8.GetString(
            Http.Json(
                steps.Select(step =>
                    step switch
                    {
                        TextStep text => new
                        {
                            type = step.Type,
                            text = text.Text,
                            items = text.Citations.Count == 0
                                ? null
                                : text.Citations.Select(citation => new
                                {
                                    start = citation.Start,
                                    end = citation.End,
                                    url = citation.Url,
                                    title = citation.Title,
                                }),
                        },
                        SearchCallStep search => new
                        {
                            type = step.Type,
                            id = search.CallId,
                            items = search.Queries,
                        },
                        SearchResultStep found => new
                        {
                            type = step.Type,
                            id = found.CallId,
                            text = found.Suggestions,
                        },
                        UrlCallStep reading => new
                        {
                            type = step.Type,
                            id = reading.CallId,
                            items = reading.Urls,
                        },
                        UrlResultStep read => new
                        {
                            type = step.Type,
                            id = read.CallId,
                            items = read.Outcomes.Select(outcome => new
                            {
                                url = outcome.Url,
                                status = outcome.Status.ToString(),
                            }),
                        },
                        MediaStep { Part: var part } => new
                        {
                            type = "media",
                            text = part.Data,
                            name = part.MimeType,
                        },
                        ThoughtStep thought => new
                        {
                            type = step.Type,
                            text = thought.Summary,
                            signature = thought.Signature,
                        },
                        CallStep { Call: var call } => new
                        {
                            type = step.Type,
                            text = call.Arguments,
                            name = call.Name,
                            id = call.Id,
                        },
                        ResultStep { Result: var result } => (object)
                            new
                            {
                                type = step.Type,
                                text = result.Content,
                                name = result.Name,
                                id = result.Id,
                            },
                        _ => throw new ArgumentException(
                            $"A step of the type {step.Type} has no stored form.",
                            nameof(steps)
                        ),
                    }
                )
            )
        );

    public static Step[] Read(string json) => [.. JsonElement.Parse(json).EnumerateArray().Select(Read)];

    private static Step Read(JsonElement step)
    {
        (string text, string? name, string? id) = (
            step.Member("text").Text()!,
            step.Member("name").Text(),
            step.Member("id").Text()
        );
        JsonElement[] items = [.. step.Member("items").Items()];
        return step.Member("type").Text() switch
        {
            "thought" => new ThoughtStep(
                text,
                step.Member("signature").Text() is { } signature ? Convert.FromBase64String(signature) : null
            ),
            "function_call" => new CallStep(new FunctionCall(name!, text, id)),
            "function_result" => new ResultStep(new FunctionResult(name, text, id)),
            "media" => new MediaStep(new MediaPart(name!, Convert.FromBase64String(text))),
            "google_search_call" => new SearchCallStep(id!, [.. items.Select(query => query.Text()!)]),
            "google_search_result" => new SearchResultStep(id!, text),
            "url_context_call" => new UrlCallStep(id!, [.. items.Select(url => url.Text()!)]),
            "url_context_result" => new UrlResultStep(id!, [.. items.Select(ReadOutcome)]),
            "model_output" => new TextStep(Role.Model, text) { Citations = [.. items.Select(ReadCitation)] },
            _ => new TextStep(Role.User, text),
        };
    }

    private static UrlOutcome ReadOutcome(JsonElement item) =>
        new(item.Member("url").Text()!, Enum.Parse<UrlStatus>(item.Member("status").Text()!));

    private static UrlCitation ReadCitation(JsonElement item) =>
        new(
            item.Member("start").GetInt32(),
            item.Member("end").GetInt32(),
            item.Member("url").Text()!,
            item.Member("title").Text()!
        );
}
