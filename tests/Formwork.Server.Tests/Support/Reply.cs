using System.Globalization;
using System.Text.Json;
using Json.Schema;

namespace Formwork.Server.Tests;

/// <summary>A response, read whole.</summary>
internal sealed record Reply(int Status, Dictionary<string, string> Headers, string Body)
{
    /// <summary>The objects of the body: itself, an array's items, or the data of its events.</summary>
    public JsonNode[] Chunks =>
        Header("Content-Type") == "text/event-stream"
            ?
            [
                .. Body.Split('\n', StringSplitOptions.TrimEntries)
                    .Where(line => line.StartsWith("data: {", StringComparison.Ordinal))
                    .Select(line => JsonNode.Parse(line[6..])!),
            ]
        : JsonNode.Parse(Body) is JsonArray array ? [.. array.OfType<JsonNode>()]
        : [JsonNode.Parse(Body)!];

    /// <summary>The first candidate's text, in any edge's form, streamed or not.</summary>
    public string Answer =>
        string.Concat(
            Ok()
                .Chunks.Select(chunk =>
                    PartsOf(chunk)
                        .Where(part => part["thought"] is null)
                        .Select(part => At(part, "text"))
                        .FirstOrDefault()
                    ?? ListAt(chunk, "steps")
                        .Where(step => At(step, "type") == "model_output")
                        .Select(step => At(step, "content.0.text"))
                        .FirstOrDefault()
                    ?? At(chunk, "delta.text")
                    ?? At(chunk, "choices.0.message.content")
                    ?? At(chunk, "choices.0.delta.content")
                )
        );

    /// <summary>The same for its thought.</summary>
    public string Thought =>
        string.Concat(
            Ok()
                .Chunks.Select(chunk =>
                    PartsOf(chunk)
                        .Where(part => part["thought"] is not null)
                        .Select(part => At(part, "text"))
                        .FirstOrDefault()
                    ?? At(chunk, "steps.0.summary.0.text")
                    ?? At(chunk, "delta.content.text")
                    ?? At(chunk, "choices.0.message.reasoning_content")
                    ?? At(chunk, "choices.0.delta.reasoning_content")
                )
        );

    /// <summary>The same for the arguments of its calls, as JSON without whitespace.</summary>
    public string[] Arguments =>
        [
            .. Ok()
                .Chunks.SelectMany(chunk =>
                    (string?[])
                        [
                            .. PartsOf(chunk).Select(part => At(part, "functionCall.args")),
                            .. ListAt(chunk, "steps").Select(step => At(step, "arguments")),
                            At(chunk, "delta.arguments"),
                            .. ListAt(chunk, "choices.0.message.tool_calls")
                                .Concat(ListAt(chunk, "choices.0.delta.tool_calls"))
                                .Select(call => At(call, "function.arguments")),
                        ]
                )
                .OfType<string>()
                .Select(arguments => JsonNode.Parse(arguments)!.ToJsonString()),
        ];

    /// <summary>
    /// Each support of generateContent: the answer's bytes at its offsets, which must be its text, and the title of its
    /// first chunk.
    /// </summary>
    public (string Text, string? Title)[] Cited =>
        [
            .. ListAt(Chunks[^1], "candidates.0.groundingMetadata.groundingSupports")
                .Select(support =>
                {
                    string text = System.Text.Encoding.UTF8.GetString(
                        System.Text.Encoding.UTF8.GetBytes(Answer)[
                            (int)Node(support, "segment.startIndex")!..(int)Node(support, "segment.endIndex")!
                        ]
                    );
                    Assert.Equal(At(support, "segment.text"), text);
                    return (
                        text,
                        this[
                            $"candidates.0.groundingMetadata.groundingChunks.{At(support, "groundingChunkIndices.0")}.web.title"
                        ]
                    );
                }),
        ];

    public string Warnings => Header("Formwork-Warning") ?? "";

    /// <summary>A value of the last chunk, as text.</summary>
    public string? this[string path] => At(Chunks[^1], path);

    public static async Task<Reply> ReadAsync(HttpResponseMessage response)
    {
        using (response)
        {
            return new Reply(
                (int)response.StatusCode,
                response
                    .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                    .ToDictionary(
                        header => header.Key,
                        header => header.Value.ToString(),
                        StringComparer.OrdinalIgnoreCase
                    ),
                System.Text.Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(Cancellation))
            );
        }
    }

    /// <summary>Follows keys and indexes that are joined by dots.</summary>
    public static JsonNode? Node(JsonNode? node, string path) =>
        path.Split('.')
            .Aggregate(node, (parent, step) => parent switch
                {
                    JsonArray array => array.ElementAtOrDefault(int.Parse(step, CultureInfo.InvariantCulture)),
                    JsonObject fields => fields[step],
                    _ => null,
                });

    public static string? At(JsonNode? node, string path) => Node(node, path)?.ToString();

    public static IEnumerable<JsonNode> ListAt(JsonNode? node, string path) =>
        Node(node, path)?.AsArray().OfType<JsonNode>() ?? [];

    public static IEnumerable<JsonNode> PartsOf(JsonNode chunk) => ListAt(chunk, "candidates.0.content.parts");

    /// <summary>Asserts that an independent validator accepts some JSON.</summary>
    public static void AssertFits(string schema, string answer) =>
        Assert.True(
            JsonSchema
                .FromText(schema, new BuildOptions { Dialect = Dialect.Draft202012 })
                .Evaluate(JsonElement.Parse(answer), new EvaluationOptions { RequireFormatValidation = true })
                .IsValid,
            answer
        );

    public string? Header(string name) => Headers.GetValueOrDefault(name);

    public int Number(string path) => int.Parse(this[path]!, CultureInfo.InvariantCulture);

    public int Count(string path) => Node(Chunks[^1], path)!.AsArray().Count;

    public Reply Ok()
    {
        Assert.True(Status == 200, $"{Status}: {Body}");
        return this;
    }

    /// <summary>Asserts an error in Google's envelope, and returns its message.</summary>
    public string Error(int code, string status = "INVALID_ARGUMENT")
    {
        Assert.True(Status == code, $"{Status}: {Body}");
        Assert.Equal(code, Number("error.code"));
        Assert.Equal(status, this["error.status"]);
        return this["error.message"]!;
    }

    /// <summary>Asserts the refusal of a feature by its name.</summary>
    public void AssertUnsupported(string feature)
    {
        Assert.Contains(feature, Error(400));
        Assert.Equal("UNSUPPORTED_FEATURE", this["error.details.0.reason"]);
    }
}
