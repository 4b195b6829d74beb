using System.ClientModel;
using System.Text;
using Google.Apis.Auth.OAuth2;
using Google.GenAI;
using Google.GenAI.Types;
using OpenAI.Chat;
using OpenAIClient = global::OpenAI.OpenAIClient;
using SchemaType = Google.GenAI.Types.Type;

namespace Formwork.Server.Tests;

/// <summary>
/// Google's and OpenAI's own .NET SDKs. Each is given its key and the base URL, so it looks for no credentials.
/// </summary>
public sealed class DotNetSdkTests : ServerTest
{
    private const string Key = "test-key";
    private const string Model = "gemini-2.5-flash";
    private const string Answer = """{"city": "Tromsø", "degrees": null}""";

    private static readonly GenerateContentConfig Forecast = new()
    {
        ResponseMimeType = "application/json",
        ResponseSchema = new Schema
        {
            Type = SchemaType.Object,
            Properties = new()
            {
                ["city"] = new Schema { Type = SchemaType.String },
                ["degrees"] = new Schema { Type = SchemaType.Integer, Nullable = true },
            },
            Required = ["city", "degrees"],
        },
        SystemInstruction = new Content { Parts = [new Part { Text = "Extract." }] },
        ThinkingConfig = new ThinkingConfig { ThinkingBudget = 0 },
        TopK = 40,
        ResponseLogprobs = true,
        Logprobs = 2,
    };

    public DotNetSdkTests() => Options = Options with { ApiKeys = [Key] };

    [Theory]
    [InlineData("gemini")]
    [InlineData("express")]
    [InlineData("project")]
    public async Task Google_GeneratesStreamsCountsAndLists(string mode)
    {
        using Client client = Connect(await StartWritingAsync(Answer), mode);
        GenerateContentResponse whole = await client.Models.GenerateContentAsync(
            Model,
            "Tromsø, tomorrow.",
            Forecast,
            Cancellation
        );
        List<GenerateContentResponse> chunks = await client
            .Models.GenerateContentStreamAsync(Model, "Tromsø, tomorrow.", Forecast, Cancellation)
            .ToListAsync(Cancellation);

        Assert.Equal((Answer, "scripted"), (whole.Text, whole.ModelVersion));
        Assert.Equal(
            whole.UsageMetadata!.CandidatesTokenCount,
            whole.Candidates![0].LogprobsResult!.ChosenCandidates!.Count
        );
        Assert.Equal(Answer, string.Concat(chunks.Select(chunk => chunk.Text)));
        Assert.Equal(Google.GenAI.Types.FinishReason.Stop, chunks[^1].Candidates![0].FinishReason);
        Assert.InRange(
            (await client.Models.CountTokensAsync(Model, "Tromsø, tomorrow.", cancellationToken: Cancellation))
                .TotalTokens!
                .Value,
            1,
            whole.UsageMetadata.PromptTokenCount!.Value - 1
        );
        Assert.EndsWith("models/scripted", (await client.Models.GetAsync(Model, cancellationToken: Cancellation)).Name);
        Assert.EndsWith(
            "models/scripted",
            Assert
                .Single(
                    await (await client.Models.ListAsync(cancellationToken: Cancellation)).ToListAsync(Cancellation)
                )
                .Name
        );
        ClientError error = await Assert.ThrowsAsync<ClientError>(() =>
            client.Models.GenerateContentAsync(Model, "a", new GenerateContentConfig { Temperature = 5 }, Cancellation)
        );
        Assert.Contains("generationConfig.temperature", error.Message);
    }

    [Theory]
    [InlineData("gemini")]
    [InlineData("project")]
    public async Task Google_StreamsAThoughtAndCompletesARoundTrip(string mode)
    {
        using Client client = Connect(await StartAsync(Replying(WeatherAgent.Reply).Open()), mode);
        var config = new GenerateContentConfig
        {
            Tools =
            [
                new Tool
                {
                    FunctionDeclarations =
                    [
                        new() { Name = "weather", ParametersJsonSchema = JsonNode.Parse(WeatherAgent.Parameters) },
                    ],
                },
            ],
            ThinkingConfig = new ThinkingConfig { ThinkingBudget = 100, IncludeThoughts = true },
            ResponseMimeType = "application/json",
            ResponseJsonSchema = JsonNode.Parse(WeatherAgent.Schema),
        };
        List<Content> history = [new() { Role = "user", Parts = [new() { Text = "Which is colder?" }] }];

        history.AddRange(
            await client
                .Models.GenerateContentStreamAsync(Model, history, config, Cancellation)
                .Select(chunk => chunk.Candidates![0].Content!)
                .ToListAsync(Cancellation)
        );
        Part[] parts = [.. history.SelectMany(content => content.Parts!)];
        Google.GenAI.Types.FunctionCall[] calls =
        [
            .. parts.Select(part => part.FunctionCall).OfType<Google.GenAI.Types.FunctionCall>(),
        ];
        history.Add(
            new()
            {
                Role = "user",
                Parts =
                [
                    .. calls.Select(call => new Part
                    {
                        FunctionResponse = new()
                        {
                            Name = call.Name,
                            Response = new() { ["degrees"] = 2 },
                        },
                    }),
                ],
            }
        );
        GenerateContentResponse last = await client.Models.GenerateContentAsync(Model, history, config, Cancellation);

        Assert.Equal(
            WeatherAgent.Thought,
            string.Concat(parts.Where(part => part.Thought == true).Select(part => part.Text))
        );
        Assert.Equal(["Oslo", "Tromsø"], calls.Select(call => call.Args!["city"].ToString()));
        Assert.Equal(
            [(true, WeatherAgent.Thought), (false, WeatherAgent.Answer)],
            last.Candidates![0].Content!.Parts!.Select(part => (part.Thought == true, part.Text!))
        );
    }

    [Fact]
    public async Task Google_UploadsUsesAndDeletesFiles()
    {
        using Client client = Connect(await StartWritingAsync("Yes."), "gemini");
        Google.GenAI.Types.File small = await client.Files.UploadAsync(
            Encoding.UTF8.GetBytes("Zoë keeps bees."),
            "notes.txt",
            new UploadFileConfig { MimeType = "text/plain" },
            Cancellation
        );
        Google.GenAI.Types.File chunked = await client.Files.UploadAsync(
            Encoding.UTF8.GetBytes(new string('a', 9_000_000)),
            "long.txt",
            new UploadFileConfig { MimeType = "text/plain" },
            Cancellation
        );
        await client.Models.GenerateContentAsync(
            Model,
            new Content
            {
                Parts =
                [
                    new Part
                    {
                        FileData = new FileData { FileUri = small.Uri, MimeType = small.MimeType },
                    },
                ],
            },
            cancellationToken: Cancellation
        );

        Assert.Contains("Zoë keeps bees.", Prompt);
        Assert.Equal(
            9_000_000,
            (await client.Files.GetAsync(chunked.Name!, cancellationToken: Cancellation)).SizeBytes
        );
        await client.Files.DeleteAsync(chunked.Name!, cancellationToken: Cancellation);
        Assert.Equal(
            small.Name,
            Assert
                .Single(await (await client.Files.ListAsync(cancellationToken: Cancellation)).ToListAsync(Cancellation))
                .Name
        );
    }

    [Fact]
    public async Task Google_ThrowsWhenAStreamFails()
    {
        using Client client = Connect(
            await StartAsync(
                new ScriptedModel(
                    (_, written) => written.Length < 5 ? [(byte)'a'] : throw new ModelException("The model broke.")
                ).Open()
            ),
            "gemini"
        );

        await Assert.ThrowsAnyAsync<Exception>(async () =>
            await client
                .Models.GenerateContentStreamAsync(Model, "a", cancellationToken: Cancellation)
                .ToListAsync(Cancellation)
        );
    }

    [Theory]
    [InlineData("/v1")]
    [InlineData("/v1beta/openai/")]
    public async Task OpenAI_CompletesStreamsAndLists(string path)
    {
        var client = new OpenAIClient(
            new ApiKeyCredential(Key),
            new() { Endpoint = new Uri((await StartWritingAsync(Answer)).Url + path) }
        );
        ChatMessage[] messages = [new SystemChatMessage("Extract."), new UserChatMessage("Tromsø, tomorrow.")];
        var options = new ChatCompletionOptions
        {
            ResponseFormat = ChatResponseFormat.CreateJsonSchemaFormat(
                "forecast",
                BinaryData.FromString("""{"type": "object", "description": "A forecast."}"""),
                jsonSchemaIsStrict: true
            ),
            IncludeLogProbabilities = true,
            TopLogProbabilityCount = 1,
        };
        ChatCompletion whole = await client.GetChatClient(Model).CompleteChatAsync(messages, options, Cancellation);
        List<StreamingChatCompletionUpdate> updates = await client
            .GetChatClient(Model)
            .CompleteChatStreamingAsync(messages, options, Cancellation)
            .ToListAsync(Cancellation);

        Assert.Equal((Answer, ChatFinishReason.Stop), (whole.Content[0].Text, whole.FinishReason));
        Assert.Contains("A forecast.", Prompt);
        Assert.Equal(
            Encoding.UTF8.GetBytes(Answer),
            whole.ContentTokenLogProbabilities.SelectMany(token => token.Utf8Bytes!.Value.ToArray())
        );
        Assert.Equal(
            Answer,
            string.Concat(updates.SelectMany(update => update.ContentUpdate).Select(part => part.Text))
        );
        Assert.Equal(whole.Usage.TotalTokenCount, updates[^1].Usage.TotalTokenCount);
        Assert.Equal(
            "scripted",
            Assert.Single((await client.GetOpenAIModelClient().GetModelsAsync(Cancellation)).Value).Id
        );
    }

    private static Client Connect(Caller server, string mode)
    {
        var http = new HttpOptions { BaseUrl = server.Url };
        return mode == "project"
            ? new Client(
                vertexAI: true,
                project: "demo",
                location: "us-central1",
                credential: GoogleCredential.FromAccessToken(Key),
                httpOptions: http
            )
            : new Client(vertexAI: mode == "express", apiKey: Key, httpOptions: http);
    }
}
