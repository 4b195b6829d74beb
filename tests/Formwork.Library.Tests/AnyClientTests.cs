using System.Text.Json;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Tests;

/// <summary><c>GenerateAsync&lt;T&gt;</c> on a client that is not a <see cref="FormworkModel"/>.</summary>
public sealed class AnyClientTests
{
    [Fact]
    public async Task MiddlewareAroundAModel_RunsFunctionsAndGivesTheType()
    {
        await using FormworkModel model = Replying(WeatherAgent.Reply);
        using IChatClient client = model.AsBuilder().UseFunctionInvocation().Build();
        var options = new ChatOptions { Tools = [AIFunctionFactory.Create((string city) => city.Length, "weather")] };

        Verdict verdict = await client.GenerateAsync<Verdict>("Oslo or Tromsø?", options, Cancellation);

        Assert.Equal("Tromsø", verdict.Colder);
        Assert.Null(options.ResponseFormat);
    }

    [Fact]
    public async Task OtherClient_IsSentOneObjectAndAskedAgainAfterAMiss()
    {
        using var client = new Canned("""{"value": [1, 300]}""", "```json\n{\"value\": [1, 30]}\n```");

        List<byte> numbers = await client.GenerateAsync<List<byte>>("Go.", cancellationToken: Cancellation);

        Assert.Equal([1, 30], numbers);
        JsonElement schema = ((ChatResponseFormatJson)client.Options!.ResponseFormat!).Schema!.Value;
        Assert.Equal("object", schema.GetProperty("type").GetString());
        Assert.Contains("/value/1", client.Messages[^1].Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"words": "made up"}""", "copied from the input")]
    [InlineData("""{"words": "ferry" """, "before its JSON is complete")]
    [InlineData("I cannot.", "does not start as the JSON")]
    public async Task OtherClientThatKeepsMissing_FailsWithTheFault(string answer, string fault)
    {
        using var client = new Canned(answer, answer, answer);

        FormworkException error = await Assert.ThrowsAsync<FormworkException>(() =>
            client.GenerateAsync<Cited>("The ferry is late.", cancellationToken: Cancellation)
        );

        Assert.Equal(FormworkFailure.Model, error.Failure);
        Assert.Contains(fault, error.Message, StringComparison.Ordinal);
    }

    private sealed record Verdict(string Colder);

    private sealed record Cited([Quote] string Words);

    private sealed class Canned(params string[] answers) : IChatClient
    {
        private int _next;

        public ChatMessage[] Messages { get; private set; } = [];

        public ChatOptions? Options { get; private set; }

        public Task<ChatResponse> GetResponseAsync(
            IEnumerable<ChatMessage> messages,
            ChatOptions? options = null,
            CancellationToken cancellationToken = default
        )
        {
            (Messages, Options) = ([.. messages], options);
            return Task.FromResult(new ChatResponse(new ChatMessage(ChatRole.Assistant, answers[_next++])));
        }

        public IAsyncEnumerable<ChatResponseUpdate> GetStreamingResponseAsync(
            IEnumerable<ChatMessage> messages,
            ChatOptions? options = null,
            CancellationToken cancellationToken = default
        ) => throw new NotSupportedException();

        public object? GetService(Type serviceType, object? serviceKey = null) => null;

        public void Dispose() { }
    }
}
