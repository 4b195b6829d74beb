using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Sample;
using Json.Schema;
using Microsoft.AspNetCore.Routing;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;

namespace Formwork.Server.Tests;

public sealed partial class OpenApiTests : ServerTest
{
    private const string Model = "/v1beta/models/{model}:";
    private const string Contents = """ "contents": [{"parts": [{"text": "Hi."}]}]""";
    private const string Messages = """{"model": "gpt-5", "messages": [{"role": "user", "content": "Hi."}]}""";

    [Fact]
    public async Task Document_IsValid_AndHasExactlyTheServersRoutes()
    {
        Options = Options with { ApiKeys = ["key"] };
        Caller caller = await StartAsync();

        ReadResult read = OpenApiDocument.Parse((await caller.As(null).GetAsync("/openapi.json")).Ok().Body, "json");

        Assert.Empty(read.Diagnostic!.Errors);
        Assert.Equal(
            Plain(
                from route in Server!.Routes
                where
                    route.RoutePattern.RawText is not "/"
                    && !route.RoutePattern.RawText!.StartsWith("/playground/", StringComparison.Ordinal)
                from method in route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET"]
                where method != "HEAD"
                select (method, route.RoutePattern.RawText!)
            ),
            Plain(
                read.Document!.Paths.SelectMany(path =>
                    path.Value.Operations!.Keys.Select(method => (method.Method, path.Key))
                )
            )
        );
    }

    [Theory]
    [InlineData(Model + "generateContent", $"{{{Contents}}}")]
    [InlineData(Model + "streamGenerateContent", $"{{{Contents}}}")]
    [InlineData(Model + "countTokens", $"{{{Contents}}}")]
    [InlineData(Model + "embedContent", """{"content": {"parts": [{"text": "Hi."}]}}""")]
    [InlineData(
        Model + "batchGenerateContent",
        """{"batch": {"inputConfig": {"requests": {"requests": [{"request": {}}]}}}}"""
    )]
    [InlineData("/v1beta/cachedContents", $$"""{"model": "gemini-2.5-flash", {{Contents}}}""")]
    [InlineData("/v1beta/interactions", """{"model": "gemini-2.5-flash", "input": "Hi."}""")]
    [InlineData("/v1/chat/completions", Messages)]
    [InlineData("/v1/messages", Messages)]
    [InlineData("/v1/responses", """{"model": "gpt-5", "input": "Hi."}""")]
    [InlineData("/v1/embeddings", """{"model": "text-embedding-3-small", "input": ["Hi."]}""")]
    public async Task RequestThatItDescribes_GetsAResponseThatItDescribes(string path, string body)
    {
        Sources = Sources with { OpenEmbedder = () => new SampleEmbedder() };
        Caller caller = await StartAsync();
        JsonNode document = JsonNode.Parse(
            (await caller.GetAsync("/openapi.json")).Body.Replace("#/components/schemas/", "#/$defs/")
        )!;
        JsonNode operation = document["paths"]![path]!["post"]!;
        bool Fits(JsonNode? message, string json)
        {
            JsonNode schema = message!["content"]!["application/json"]!["schema"]!.DeepClone();
            schema["$defs"] = document["components"]!["schemas"]!.DeepClone();
            return JsonSchema.FromText(schema.ToJsonString()).Evaluate(JsonElement.Parse(json)).IsValid;
        }

        string url = path.Replace("{model}", "gemini-embedding");
        string answer = (await caller.PostAsync(url, body)).Ok().Body;

        Assert.True(Fits(operation["requestBody"], body));
        Assert.True(Fits(operation["responses"]!["200"], answer), answer);
        Assert.True(Fits(document["components"]!["responses"]!["Error"], (await caller.PostAsync(url, "[")).Body));
    }

    private static string[] Plain(IEnumerable<(string Method, string Path)> routes) =>
        [
            .. routes
                .Select(route => $"{route.Method} {Prefix().Replace(route.Path.TrimEnd('/'), "")}")
                .Distinct()
                .Order(),
        ];

    [GeneratedRegex(@"(^/download)?/v1(alpha|beta1?)?(/openai)?(/projects/[^/]+/locations/[^/]+)?(/publishers/[^/]+)?")]
    private static partial Regex Prefix();
}
