using System.Text;
using System.Text.Json;
using Formwork.Cli.Tests;
using Json.Schema;

namespace Formwork.Remote.Tests;

/// <summary>The real program, in front of a second one or of a mock.</summary>
public sealed class ProcessTests : Sandbox
{
    // No other engine enforces all of this, and the sample model heeds no advice.
    private const string Schema = """
        {
          "type": "object",
          "properties": {"code": {"type": "string", "pattern": "^(?!X)[A-Z]{3}$"}, "sizes": {"type": "array", "items": {"enum": [1, 2, 3]}, "minItems": 3, "uniqueItems": true}},
          "required": ["code", "sizes"]
        }
        """;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task SecondFormwork_IsARemote_OnTheGeminiAndTheOpenAIRoute()
    {
        string url = await ServeAsync("sample", "--api-key", "invented-secret");
        Variables["FORMWORK_REMOTE_KEY"] = "invented-secret";
        var oracle = JsonSchema.FromText(Schema);
        foreach (string route in new[] { $"{url}/v1beta/models/gemini-2.5-flash", $"{url}/v1" })
        {
            Outcome outcome = await RunAsync(
                "generate",
                "Invent a part.",
                "--schema",
                Write("part.json", Schema),
                "--model",
                route,
                "--remote-attempts",
                "1"
            );
            Assert.True(oracle.Evaluate(JsonElement.Parse(outcome.Stdout)).IsValid, outcome.Stderr);

            await using IGenerator model = Pipeline.Around(
                await RemoteModel.OpenAsync(route, new(), new() { Key = "invented-secret", Attempts = 1 }, Cancellation)
            );
            var request = new GenerationRequest
            {
                Messages = [new Message(Role.User, "Pick one.")],
                Format = new JsonFormat(Schema),
                IsStreamed = true,
                CandidateCount = 4,
            };
            GenerationResponse streamed = await GenerationResponse.CollectAsync(
                model.GenerateAsync(request, Cancellation)
            );
            Assert.All(streamed.Candidates, answer =>
                Assert.True(oracle.Evaluate(JsonElement.Parse(answer.Text)).IsValid)
            );
            Assert.InRange(await model.CountTokensAsync(request, Cancellation), 1, streamed.Usage.PromptTokens);

            Candidate thoughtful = (
                await GenerationResponse.CollectAsync(
                    model.GenerateAsync(
                        request with
                        {
                            Thinking = new() { Budget = 20, IncludeThoughts = true },
                        },
                        Cancellation
                    )
                )
            ).Candidates[0];
            Assert.NotEmpty(thoughtful.Thought);
            Assert.InRange(thoughtful.ThoughtTokens, 1, 20);

            request = request with { Format = new EnumFormat(["yes", "no"]), Explains = true, CandidateCount = 1 };
            Candidate chosen = (
                await GenerationResponse.CollectAsync(model.GenerateAsync(request, Cancellation))
            ).Candidates[0];
            Assert.Equal(1, chosen.Fields[0].Options.Sum(option => option.Probability), precision: 6);
        }
    }

    [Fact]
    public async Task Server_AsksAgainForAWholeAnswer_StreamsAStream_AndPassesMediaOn()
    {
        await using var mock = new MockEngine("ollama", new("[1,", "\"x\"]"), new("[1,", "2]"));
        await mock.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(await ServeAsync(mock.Url)),
        };
        async Task<string> PostAsync(string path, string body)
        {
            using HttpResponseMessage response = await client.PostAsync(
                new Uri(path, UriKind.Relative),
                new StringContent(body, Encoding.UTF8, "application/json"),
                Cancellation
            );
            return await response.Content.ReadAsStringAsync(Cancellation);
        }

        const string Body = """
            {
              "contents": [{"parts": [{"inlineData": {"mimeType": "image/png", "data": "AQID"}}, {"text": "Count."}]}],
              "generationConfig": {"responseMimeType": "application/json", "responseJsonSchema": {"type": "array", "items": {"type": "integer"}}}
            }
            """;
        Assert.Contains("\"text\":\"[1,2]\"", await PostAsync("/v1beta/models/invented-7b:generateContent", Body));
        Assert.Contains(
            "\"text\":\"[1,\"",
            await PostAsync("/v1beta/models/invented-7b:streamGenerateContent?alt=sse", Body)
        );
        await PostAsync(
            "/v1/chat/completions",
            """{"model": "invented-7b", "messages": [{"role": "user", "content": [{"type": "image_url", "image_url": {"url": "data:image/png;base64,AQID"}}]}]}"""
        );
        string first = await PostAsync(
            "/v1beta/interactions",
            """{"model": "invented-7b", "input": [{"type": "image", "mime_type": "image/png", "data": "AQID"}]}"""
        );
        await PostAsync(
            "/v1beta/interactions",
            $$"""{"model": "invented-7b", "input": "Again.", "previous_interaction_id": "{{JsonNode.Parse(first)!["id"]}}"}"""
        );
        await RunAsync("generate", "--file", Write("dots.png", [1, 2, 3]), "--model", mock.Url);
        Assert.Contains(
            "UNSUPPORTED_FEATURE",
            await PostAsync(
                "/v1beta/models/invented-7b:generateContent",
                Body.Replace("image/png", "video/mp4", StringComparison.Ordinal)
            )
        );

        Assert.Equal(
            7,
            mock.Requests.Count(request => request.ToJsonString().Contains("""["AQID"]""", StringComparison.Ordinal))
        );
    }

    private async Task<string> ServeAsync(string model, params string[] more) =>
        (
            await Start(["serve", "--model", model, "--port", "0", "--data-dir", Path.Combine(Folder, "data"), .. more])
                .ReadLineAsync()
        ).Split(' ')[^1];
}
