using System.Text.Json.Serialization;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

/// <summary>Writes one chat completion, whole or as a stream of chunks.</summary>
internal sealed class ChatResponse(ChatRequest asked, string model, DateTimeOffset created)
{
    private readonly string _id = $"chatcmpl-{Http.NewId()}";

    public object Whole(GenerationResponse response) =>
        Describe(
            "chat.completion",
            [
                .. response.Candidates.Select(
                    (candidate, index) =>
                        new Choice(
                            index,
                            Reason(candidate.Reason, candidate.Calls.Count),
                            candidate.Message,
                            DescribeLogprobs(candidate.Logprobs)
                        )
                        {
                            Additions = Generation.Additions.Describe(candidate.End),
                            Message = new Said(
                                candidate.Calls.Count > 0 && candidate.Text.Length == 0 ? null : candidate.Text
                            )
                            {
                                Thought = candidate.Thought.Length > 0 ? candidate.Thought : null,
                                Calls =
                                    asked.HasOlderFunctions || candidate.Calls.Count == 0
                                        ? null
                                        : candidate.Calls.Select(
                                            (call, place) =>
                                                DescribeCall(call, index: null, place == 0 ? candidate.Signature : null)
                                        ),
                                Annotations = Annotate(candidate),
                                OlderCall =
                                    asked.HasOlderFunctions && candidate.Calls is [FunctionCall only]
                                        ? DescribeFunction(only)
                                        : null,
                            },
                        }
                ),
            ],
            response.Usage
        );

    public async Task StreamAsync(ResponseStream stream, IAsyncEnumerable<GenerationEvent> events)
    {
        Task SendAsync(Choice[] choices, Usage? usage = null) =>
            stream.SendEventAsync(Describe("chat.completion.chunk", choices, usage));

        int[] calls = [];
        byte[]?[] signatures = [];
        var response = new ResponseBuilder();
        await foreach (GenerationEvent item in events)
        {
            response.Add(item);
            switch (item)
            {
                case GenerationStarted:
                    (calls, signatures) = (
                        new int[asked.Request.CandidateCount],
                        new byte[asked.Request.CandidateCount][]
                    );
                    await stream.BeginAsync(ResponseStream.EventsType, error =>
                        stream.SendEventAsync(ErrorEnvelope.Describe(error, forOpenAI: true))
                    );
                    for (int index = 0; index < asked.Request.CandidateCount; index++)
                    {
                        await SendAsync([new Choice(index) { Delta = new { role = "assistant", content = "" } }]);
                    }

                    break;
                case TextDelta delta:
                    await SendAsync([
                        new Choice(delta.Candidate, Logprobs: DescribeLogprobs(delta.Logprobs))
                        {
                            Delta = new { content = delta.Text },
                        },
                    ]);
                    break;
                case ThoughtDelta thought:
                    await SendAsync([
                        new Choice(thought.Candidate) { Delta = new { reasoning_content = thought.Text } },
                    ]);
                    break;
                case ThoughtFinished thought:
                    signatures[thought.Candidate] = thought.Signature;
                    break;
                case FunctionCalled { Candidate: var candidate, Call: var call } called:
                    int place = calls[candidate]++;
                    object said = asked.HasOlderFunctions
                        ? new { function_call = DescribeFunction(call) }
                        : new
                        {
                            tool_calls = new[] { DescribeCall(call, place, place == 0 ? signatures[candidate] : null) },
                        };
                    await SendAsync([
                        new Choice(candidate, Logprobs: DescribeLogprobs(called.Logprobs)) { Delta = said },
                    ]);
                    break;
                case CandidateFinished end:
                    await SendAsync([
                        new Choice(end.Candidate, Reason(end.Reason, calls[end.Candidate]), end.Message)
                        {
                            Additions = Generation.Additions.Describe(end),
                            Delta = new { annotations = Annotate(response.CandidateAt(end.Candidate)) },
                        },
                    ]);
                    break;
                case GenerationFinished finished when asked.StreamsUsage:
                    await SendAsync([], finished.Usage);
                    break;
            }
        }

        await stream.SendAsync("data: [DONE]\r\n\r\n"u8);
    }

    /// <summary>Null if there are no citations.</summary>
    private static IEnumerable<object>? Annotate(Candidate candidate) =>
        candidate.Supports.Count == 0
            ? null
            : candidate
                .Parts.OfType<TextPart>()
                .SelectMany(text => text.CitationsInCharacters())
                .Select(citation => new
                {
                    type = "url_citation",
                    url_citation = new
                    {
                        start_index = citation.Start,
                        end_index = citation.End,
                        url = citation.Url,
                        title = citation.Title,
                    },
                });

    private static object DescribeFunction(FunctionCall call) => new { name = call.Name, arguments = call.Arguments };

    /// <summary>The signature is where Google's OpenAI route has it.</summary>
    private static object DescribeCall(FunctionCall call, int? index, byte[]? signature) =>
        new
        {
            index,
            id = call.Id,
            type = "function",
            function = DescribeFunction(call),
            extra_content = signature is null ? null : new { google = new { thought_signature = signature } },
        };

    private static object? DescribeLogprobs(IReadOnlyList<TokenChoice> choices) =>
        choices.Count == 0
            ? null
            : new { content = choices.Select(choice => DescribeToken(choice.Chosen, choice.Top)) };

    private static object DescribeToken(TokenLogprob token, IReadOnlyList<TokenLogprob>? top) =>
        new
        {
            token = token.Text,
            logprob = token.Logprob,
            bytes = token.Bytes.Select(value => (int)value),
            top_logprobs = top?.Select(other => DescribeToken(other, top: null)),
        };

    private string Reason(FinishReason reason, int calls) =>
        reason == FinishReason.MaxTokens ? "length"
        : calls == 0 ? "stop"
        : asked.HasOlderFunctions ? "function_call"
        : "tool_calls";

    private object Describe(string kind, Choice[] choices, Usage? usage) =>
        new
        {
            id = _id,
            @object = kind,
            created = created.ToUnixTimeSeconds(),
            model,
            choices,
            usage = usage is null
                ? null
                : new
                {
                    prompt_tokens = usage.PromptTokens + usage.ToolUsePromptTokens,
                    completion_tokens = usage.OutputTokens + usage.ThoughtTokens,
                    total_tokens = usage.TotalTokens,
                    prompt_tokens_details = usage is { CachedTokens: 0, Media.Audio: 0 }
                        ? null
                        : new { cached_tokens = usage.CachedTokens, audio_tokens = usage.Media.Audio },
                    completion_tokens_details = usage.ThoughtTokens == 0
                        ? null
                        : new { reasoning_tokens = usage.ThoughtTokens },
                },
        };

    /// <summary>A whole message. Beside calls its content is null, and is written all the same.</summary>
    private sealed record Said(
        [property: JsonPropertyName("content"), JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Text
    )
    {
        [JsonPropertyName("role"), JsonPropertyOrder(-1)]
        public string Role { get; } = "assistant";

        [JsonPropertyName("reasoning_content")]
        public string? Thought { get; init; }

        [JsonPropertyName("annotations")]
        public IEnumerable<object>? Annotations { get; init; }

        [JsonPropertyName("tool_calls")]
        public IEnumerable<object>? Calls { get; init; }

        [JsonPropertyName("function_call")]
        public object? OlderCall { get; init; }
    }

    /// <summary>OpenAI writes two of these fields even when they are null, and clients index them.</summary>
    private sealed record Choice(
        [property: JsonPropertyName("index")] int Index,
        [property: JsonPropertyName("finish_reason"), JsonIgnore(Condition = JsonIgnoreCondition.Never)]
            string? Reason = null,
        [property: JsonPropertyName("finish_message")] string? FinishMessage = null,
        [property: JsonPropertyName("logprobs"), JsonIgnore(Condition = JsonIgnoreCondition.Never)]
            object? Logprobs = null
    )
    {
        [JsonPropertyName("message")]
        public object? Message { get; init; }

        [JsonPropertyName("delta")]
        public object? Delta { get; init; }

        [JsonPropertyName("formwork")]
        public object? Additions { get; init; }
    }
}
