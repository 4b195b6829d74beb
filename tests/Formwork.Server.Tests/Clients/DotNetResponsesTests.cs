using System.ClientModel;
using OpenAI.Responses;
using OpenAIClient = global::OpenAI.OpenAIClient;

namespace Formwork.Server.Tests;

#pragma warning disable OPENAI001 // The SDK marks the Responses API as experimental.

/// <summary>OpenAI's .NET SDK on the Responses and embeddings routes.</summary>
public sealed class DotNetResponsesTests : ServerTest
{
    [Fact]
    public async Task OpenAI_CompletesARoundTripAndEmbeds()
    {
        Sources = Sources with { OpenEmbedder = () => new Sample.SampleEmbedder() };
        Caller server = await StartAsync(Replying(WeatherAgent.Reply).Open());
        var client = new OpenAIClient(
            new ApiKeyCredential("test-key"),
            new() { Endpoint = new Uri($"{server.Url}/v1") }
        );
        ResponsesClient responses = client.GetResponsesClient();
        CreateResponseOptions Asking(IEnumerable<ResponseItem> input, string? previous = null) =>
            new("gpt-5", input)
            {
                PreviousResponseId = previous,
                StreamingEnabled = previous is not null,
                Tools =
                {
                    ResponseTool.CreateFunctionTool(
                        "weather",
                        BinaryData.FromString(WeatherAgent.Parameters),
                        strictModeEnabled: true
                    ),
                },
                TextOptions = new()
                {
                    TextFormat = ResponseTextFormat.CreateJsonSchemaFormat(
                        "verdict",
                        BinaryData.FromString(WeatherAgent.Schema)
                    ),
                },
            };

        ResponseResult first = await responses.CreateResponseAsync(
            Asking([ResponseItem.CreateUserMessageItem("Which is colder?")]),
            Cancellation
        );
        FunctionCallResponseItem[] calls = [.. first.OutputItems.OfType<FunctionCallResponseItem>()];
        List<StreamingResponseUpdate> updates = [];
        CreateResponseOptions next = Asking(
            calls.Select(call => ResponseItem.CreateFunctionCallOutputItem(call.CallId, "2 degrees")),
            first.Id
        );
        next.StreamingEnabled = true;
        await foreach (
            StreamingResponseUpdate update in await responses.CreateResponseStreamingAsync(next, Cancellation)
        )
        {
            updates.Add(update);
        }

        Assert.Equal(2, calls.Length);
        Assert.Equal(
            WeatherAgent.Answer,
            string.Concat(updates.OfType<StreamingResponseOutputTextDeltaUpdate>().Select(update => update.Delta))
        );
        Assert.Equal(
            WeatherAgent.Answer,
            Assert.IsType<StreamingResponseCompletedUpdate>(updates[^1]).Response.GetOutputText()
        );
        Assert.Equal(
            3072,
            (
                await client
                    .GetEmbeddingClient("text-embedding-3-large")
                    .GenerateEmbeddingAsync("Bees.", cancellationToken: Cancellation)
            )
                .Value.ToFloats()
                .Length
        );
    }
}
