using System.Text;
using System.Text.Json;
using Formwork.Formats;
using Formwork.Server.Wire;

namespace Formwork.Server.Storage;

/// <summary>
/// Messages and their parts as the database has them. What was once written must be read for ever, so the names are
/// spelled out here, and follow neither a wire nor a type.
/// </summary>
internal static class StoredMessages
{
    public static string Write(IEnumerable<Message> messages) =>
        Encoding.UTF8.GetString(
            Http.Json(
                messages.Select(message => new
                {
                    role = message.Role == Role.User ? "user" : "model",
                    parts = message.Parts.Select(Describe),
                })
            )
        );

    public static Message[] Read(string json) =>
        [
            .. JsonElement
                .Parse(json)
                .Items()
                .Select(message => new Message(
                    message.Field("role") == "user" ? Role.User : Role.Model,
                    [.. message.Member("parts").Items().Select(ReadPart)]
                )),
        ];

    public static UrlOutcome ReadOutcome(JsonElement item) =>
        new(item.Field("url"), Enum.Parse<UrlStatus>(item.Field("status")));

    public static UrlCitation ReadCitation(JsonElement item) =>
        new(item.Member("start").GetInt32(), item.Member("end").GetInt32(), item.Field("url"), item.Field("title"));

    private static object Describe(MessagePart part) =>
        part switch
        {
            DocumentPart document => new
            {
                kind = "document",
                text = document.Text,
                name = document.Name,
                type = document.MediaType,
            },
            TextPart text => new
            {
                kind = "text",
                text = text.Text,
                citations = text.Citations.Count == 0
                    ? null
                    : text.Citations.Select(citation => new
                    {
                        start = citation.Start,
                        end = citation.End,
                        url = citation.Url,
                        title = citation.Title,
                    }),
            },
            MediaPart media => new
            {
                kind = "media",
                type = media.MimeType,
                data = media.Data,
                resolution = media.Resolution?.ToString(),
                clip = media.Clip is { } clip
                    ? new
                    {
                        start = clip.Start,
                        end = clip.End,
                        rate = clip.FramesPerSecond,
                    }
                    : null,
            },
            ThoughtPart thought => new
            {
                kind = "thought",
                text = thought.Text,
                signature = thought.Signature,
            },
            FunctionCall call => new
            {
                kind = "call",
                id = call.Id,
                name = call.Name,
                arguments = call.Arguments,
            },
            FunctionResult result => new
            {
                kind = "result",
                id = result.Id,
                name = result.Name,
                text = result.Content,
            },
            CodePart code => new
            {
                kind = "code",
                id = code.Id,
                text = code.Code,
            },
            CodeResultPart result => new
            {
                kind = "output",
                id = result.Id,
                outcome = $"{result.Outcome}",
                text = result.Output,
            },
            SearchPart search => new
            {
                kind = "search",
                id = search.Id,
                queries = search.Queries,
                html = search.EntryPoint,
            },
            UrlReadingPart reading => new
            {
                kind = "urls",
                id = reading.Id,
                outcomes = reading.Outcomes.Select(outcome => new { url = outcome.Url, status = $"{outcome.Status}" }),
            },
            _ => throw new ArgumentException($"A {part.GetType().Name} has no stored form.", nameof(part)),
        };

    private static MessagePart ReadPart(JsonElement part) =>
        part.Field("kind") switch
        {
            "document" => new DocumentPart(part.Field("text"))
            {
                Name = part.Member("name").Text(),
                MediaType = part.Member("type").Text(),
            },
            "code" => new CodePart(part.Field("id"), part.Field("text")),
            "output" => new CodeResultPart(
                part.Field("id"),
                Enum.Parse<CodeOutcome>(part.Field("outcome")),
                part.Field("text")
            ),
            "text" => new TextPart(part.Field("text"))
            {
                Citations = [.. part.Member("citations").Items().Select(ReadCitation)],
            },
            "media" => new MediaPart(part.Field("type"), part.Member("data").GetBytesFromBase64())
            {
                Resolution = part.Member("resolution").Text() is { } level ? Enum.Parse<MediaResolution>(level) : null,
                Clip = part.Member("clip") is { ValueKind: JsonValueKind.Object } clip
                    ? new FilmClip(
                        clip.Member("start").GetDouble(),
                        clip.Member("end") is { ValueKind: JsonValueKind.Number } end ? end.GetDouble() : null,
                        clip.Member("rate").GetDouble()
                    )
                    : null,
            },
            "thought" => new ThoughtPart(
                part.Field("text"),
                part.Member("signature").Text() is { } signature ? Convert.FromBase64String(signature) : null
            ),
            "call" => new FunctionCall(part.Field("name"), part.Field("arguments"), part.Member("id").Text()),
            "result" => new FunctionResult(part.Member("name").Text(), part.Field("text"), part.Member("id").Text()),
            "search" => new SearchPart(
                part.Field("id"),
                [.. part.Member("queries").Items().Select(query => query.Text()!)],
                part.Field("html")
            ),
            "urls" => new UrlReadingPart(part.Field("id"), [.. part.Member("outcomes").Items().Select(ReadOutcome)]),
            string other => throw new IOException($"A stored part is of the unknown kind '{other}'."),
        };

    private static string Field(this JsonElement value, string name) => value.Member(name).Text()!;
}
