using System.Text.Json.Serialization;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

/// <summary>Writes one chat completion, whole or as a stream of chunks.</summary>
internal sealed class ChatResponse(string model, DateTimeOffset created)
{
    private readonly string _id = $"chatcmpl-{Http.NewId()}";

    public object Whole(GenerationResponse response) => Describe(
        "chat.completion",
        [.. response.Candidates.Select((candidate, index) => new Choice(index, Reason(candidate.Reason), candidate.Message, DescribeLogprobs(candidate.Logprobs))
        {
            Message = new { role = "assistant", content = candidate.Text },
        })],
        response.Usage);

    public async Task StreamAsync(ResponseStream stream, IAsyncEnumerable<GenerationEvent> events, ChatRequest asked)
    {
        Task SendAsync(Choice[] choices, Usage? usage = null) => stream.SendEventAsync(Describe("chat.completion.chunk", choices, usage));

        await foreach (GenerationEvent item in events)
        {
            switch (item)
            {
                case GenerationStarted:
                    await stream.BeginAsync(ResponseStream.EventsType, error => stream.SendEventAsync(ErrorEnvelope.Describe(error, forOpenAI: true)));
                    for (int index = 0; index < asked.Request.CandidateCount; index++)
                    {
                        await SendAsync([new Choice(index) { Delta = new { role = "assistant", content = "" } }]);
                    }

                    break;
                case TextDelta delta:
                    await SendAsync([new Choice(delta.Candidate, Logprobs: DescribeLogprobs(delta.Logprobs)) { Delta = new { content = delta.Text } }]);
                    break;
                case CandidateFinished end:
                    await SendAsync([new Choice(end.Candidate, Reason(end.Reason), end.Message) { Delta = new { } }]);
                    break;
                case GenerationFinished finished when asked.StreamsUsage:
                    await SendAsync([], finished.Usage);
                    break;
            }
        }

        await stream.SendAsync("data: [DONE]\r\n\r\n"u8);
    }

    private static string Reason(FinishReason reason) => reason == FinishReason.MaxTokens ? "length" : "stop";

    private static object? DescribeLogprobs(IReadOnlyList<TokenChoice> choices) =>
        choices.Count == 0 ? null : new { content = choices.Select(choice => DescribeToken(choice.Chosen, choice.Top)) };

    private static object DescribeToken(TokenLogprob token, IReadOnlyList<TokenLogprob>? top) => new
    {
        token = token.Text,
        logprob = token.Logprob,
        bytes = token.Bytes.Select(value => (int)value),
        top_logprobs = top?.Select(other => DescribeToken(other, top: null)),
    };

    private object Describe(string kind, Choice[] choices, Usage? usage) => new
    {
        id = _id,
        @object = kind,
        created = created.ToUnixTimeSeconds(),
        model,
        choices,
        usage = usage is null ? null : new { prompt_tokens = usage.PromptTokens, completion_tokens = usage.OutputTokens, total_tokens = usage.PromptTokens + usage.OutputTokens },
    };

    /// <summary>OpenAI writes two of these fields even when they are null, and clients index them.</summary>
    private sealed record Choice(
        [property: JsonPropertyName("index")] int Index,
        [property: JsonPropertyName("finish_reason"), JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Reason = null,
        [property: JsonPropertyName("finish_message")] string? FinishMessage = null,
        [property: JsonPropertyName("logprobs"), JsonIgnore(Condition = JsonIgnoreCondition.Never)] object? Logprobs = null)
    {
        [JsonPropertyName("message")]
        public object? Message { get; init; }

        [JsonPropertyName("delta")]
        public object? Delta { get; init; }
    }
}
