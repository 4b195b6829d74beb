using Google.GenAI;
using Google.GenAI.Types;
using OpenAI.Chat;

namespace Formwork.Server.Tests;

/// <summary>
/// Grounded answers through the .NET SDKs. Each is given its key and the base URL, so it looks for no credentials.
/// </summary>
public sealed class GroundingSdkTests : GroundedServerTest
{
    private const string Model = "gemini-2.5-flash";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Google_ReadsTheSupports(bool isVertex)
    {
        using var client = new Client(
            vertexAI: isVertex,
            apiKey: "test-key",
            httpOptions: new HttpOptions { BaseUrl = (await StartAnsweringAsync()).Url }
        );
        var config = new GenerateContentConfig
        {
            Tools = [new Tool { GoogleSearch = new GoogleSearch() }, new Tool { UrlContext = new UrlContext() }],
        };
        GenerateContentResponse whole = await client.Models.GenerateContentAsync(Model, Question, config, Cancellation);
        GenerateContentResponse last = await client
            .Models.GenerateContentStreamAsync(Model, Question, config, Cancellation)
            .LastAsync(Cancellation);

        Assert.All([whole, last], response =>
        {
            GroundingMetadata metadata = response.Candidates![0].GroundingMetadata!;
            Segment segment = Assert.Single(metadata.GroundingSupports!).Segment!;
            Assert.Equal(
                (Start, End, Fact, "Skerry Light"),
                (
                    segment.StartIndex,
                    segment.EndIndex,
                    segment.Text,
                    Assert.Single(metadata.GroundingChunks!).Web!.Title
                )
            );
        });
    }

    [Fact]
    public async Task OpenAI_ReadsTheAnnotations()
    {
        var client = new ChatClient(
            Model,
            new System.ClientModel.ApiKeyCredential("test-key"),
            new() { Endpoint = new Uri($"{(await StartAnsweringAsync()).Url}/v1") }
        );
#pragma warning disable OPENAI001 // The SDK marks web search as experimental.
        ChatCompletion completion = await client.CompleteChatAsync(
            [Question],
            new ChatCompletionOptions { WebSearchOptions = new() },
            Cancellation
        );

        Assert.Equal("Skerry Light", Assert.Single(completion.Annotations).WebResourceTitle);
#pragma warning restore OPENAI001
    }
}
