using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Formwork.Benchmarks.Serving;

/// <summary>One request of the benchmark, on one of the server's routes, and the check of its answer.</summary>
/// <param name="Route">An index into the routes.</param>
/// <param name="Seed">Decides the answer.</param>
/// <param name="Variant">Makes the schema's text one of its own, so that the server must compile it.</param>
internal sealed record Order(int Route, int Seed, int Variant = 0)
{
    public const int Routes = 8;
    public const string Prompt = "Invent a recipe for soup.";
    public const int MaxTokens = 200;

    private const string Keywords = """
        "type": "object", "additionalProperties": false, "required": ["name", "minutes", "difficulty", "ingredients"],
        "properties": {
          "name": {"type": "string", "maxLength": 40},
          "minutes": {"type": ["integer", "null"], "minimum": 1, "maximum": 240},
          "difficulty": {"enum": ["easy", "medium", "hard"]},
          "ingredients": {"type": "array", "items": {"type": "string", "maxLength": 30}, "minItems": 1, "maxItems": 5, "uniqueItems": true}}
        """;

    private static readonly JsonSchema Validator = JsonSchema.FromText($"{{{Keywords}}}");

    public string Schema => $$"""{"description": "Recipe {{Variant}}", {{Keywords}}}""";

    /// <summary>The name of the cached content that one of the routes goes on from.</summary>
    public string? Cache { get; init; }

    public string GeminiBody =>
        $$$"""
            {"contents": [{"parts": [{"text": "{{{Prompt}}}"}]}], "cachedContent": {{{JsonSerializer.Serialize(
                Route == 6 ? Cache : null
            )}}},
             "generationConfig": {"responseMimeType": "application/json", "responseJsonSchema": {{{Schema}}},
               "seed": {{{Seed}}}, "maxOutputTokens": {{{MaxTokens}}} }}
            """;

    public HttpRequestMessage ToRequest()
    {
        (string path, string body) = Route switch
        {
            0 or 6 => ("/v1beta/models/gemini-2.5-flash:generateContent", GeminiBody),
            1 => ("/v1beta/models/gemini-2.5-flash:streamGenerateContent?alt=sse", GeminiBody),
            4 => (
                "/v1/responses",
                $$$"""
                {"model": "gpt-5", "input": "{{{Prompt}}}", "stream": true, "max_output_tokens": {{{MaxTokens}}},
                 "text": {"format": {"type": "json_schema", "name": "recipe", "schema": {{{Schema}}} }} }
                """
            ),
            5 => (
                "/v1/messages",
                $$$"""
                {"model": "claude-haiku", "messages": [{"role": "user", "content": "{{{Prompt}}}"}], "max_tokens": {{{MaxTokens}}},
                 "output_config": {"format": {"type": "json_schema", "schema": {{{Schema}}} }} }
                """
            ),
            7 => ("/v1/embeddings", $$"""{"model": "text-embedding-3-small", "input": "{{Prompt}} {{Seed}}"}"""),
            2 => (
                "/v1beta/interactions",
                $$$"""
                {"model": "gemini-2.5-flash", "input": "{{{Prompt}}}", "response_format": {{{Schema}}},
                 "generation_config": {"seed": {{{Seed}}}, "max_output_tokens": {{{MaxTokens}}} }}
                """
            ),
            _ => (
                "/v1/chat/completions",
                $$$"""
                {"model": "gemini-2.5-flash", "messages": [{"role": "user", "content": "{{{Prompt}}}"}], "stream": true, "seed": {{{Seed}}}, "max_tokens": {{{MaxTokens}}},
                 "response_format": {"type": "json_schema", "json_schema": {"name": "recipe", "schema": {{{Schema}}} }} }
                """
            ),
        };
        return new HttpRequestMessage(HttpMethod.Post, path)
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
        };
    }

    public string AnswerIn(string body) =>
        string.Concat(
            from line in body.Split('\n')
            let start = line.IndexOf('{', StringComparison.Ordinal)
            where start >= 0
            let chunk = JsonNode.Parse(line[start..])!
            select (string?)(
                Route switch
                {
                    4 => (string?)chunk["type"] == "response.output_text.delta" ? chunk["delta"] : null,
                    5 => chunk["content"]?[0]?["text"],
                    0 or 1 or 6 => chunk["candidates"]?[0]?["content"]?["parts"]?[0]?["text"],
                    2 => chunk["steps"]?[0]?["content"]?[0]?["text"],
                    _ => chunk["choices"]?[0]?["delta"]?["content"],
                }
            )
        );

    /// <summary>Whether an independent validator accepts the answer in a response.</summary>
    public bool IsValid(string body)
    {
        try
        {
            return Route == 7
                ? JsonNode.Parse(body)!["data"]?[0]?["embedding"] is JsonArray { Count: > 0 }
                : Validator.Evaluate(JsonElement.Parse(AnswerIn(body))).IsValid;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
