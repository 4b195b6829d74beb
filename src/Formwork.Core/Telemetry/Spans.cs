using System.Diagnostics;
using Formwork.Formats;

namespace Formwork.Telemetry;

/// <summary>Spans by OpenTelemetry's conventions for generative AI. Each is null while nobody listens.</summary>
internal static class Spans
{
    public const string SourceName = "Formwork";

    private static readonly ActivitySource Source = new(SourceName);

    /// <summary>Prompts and answers are users' data, so they are traced only with the conventions' own opt-in.</summary>
    private static bool CapturesContent =>
        EnvironmentVariable.Read("OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT")?.ToUpperInvariant() == "TRUE";

    public static Activity? StartTool(string name) =>
        Source
            .StartActivity($"execute_tool {name}")
            ?.SetTag("gen_ai.operation.name", "execute_tool")
            .SetTag("gen_ai.tool.name", name)
            .SetTag("gen_ai.tool.type", "extension");

    public static Activity? StartChat(string model, GenerationRequest request) =>
        Source
            .StartActivity($"chat {model}")
            ?.SetTag("gen_ai.operation.name", "chat")
            .SetTag("gen_ai.provider.name", "formwork")
            .SetTag("gen_ai.request.model", model)
            .SetTag("gen_ai.output.type", request.Format is JsonFormat ? "json" : "text")
            .SetTag("gen_ai.request.max_tokens", request.MaxOutputTokens)
            .SetTag("gen_ai.request.choice.count", request.CandidateCount == 1 ? null : request.CandidateCount)
            .SetTag("gen_ai.request.temperature", request.Sampling.Temperature)
            .SetTag("gen_ai.request.top_k", (double?)request.Sampling.TopK)
            .SetTag("gen_ai.request.top_p", request.Sampling.TopP)
            .SetTag("gen_ai.request.seed", request.Sampling.Seed)
            .SetTag("gen_ai.request.presence_penalty", request.Sampling.PresencePenalty)
            .SetTag("gen_ai.request.frequency_penalty", request.Sampling.FrequencyPenalty)
            .SetTag("gen_ai.input.messages", CapturesContent ? List(request.Messages.Select(Describe)) : null);

    public static void Finish(this Activity span, GenerationResponse response) =>
        span.SetTag("gen_ai.response.model", response.Model)
            .SetTag("gen_ai.response.finish_reasons", response.Candidates.Select(ReasonOf).ToArray())
            .SetTag("gen_ai.usage.input_tokens", response.Usage.PromptTokens)
            .SetTag("gen_ai.usage.cache_read.input_tokens", response.Usage.CachedTokens)
            .SetTag("gen_ai.usage.output_tokens", response.Usage.OutputTokens + response.Usage.ThoughtTokens)
            .SetTag("gen_ai.output.messages", CapturesContent ? List(response.Candidates.Select(Describe)) : null);

    /// <summary>A fault's message is left out, as it may quote the request.</summary>
    public static void Fail(this Activity span, Exception fault) =>
        span.SetTag("error.type", fault.GetType().Name).SetStatus(ActivityStatusCode.Error);

    private static string ReasonOf(Candidate candidate) =>
        candidate.Reason == FinishReason.MaxTokens ? "length"
        : candidate.Calls.Count > 0 ? "tool_call"
        : "stop";

    private static string Describe(Message message) =>
        $$"""{"role":"{{(message.Role == Role.User ? "user" : "assistant")}}","parts":{{Parts(message.Text)}}}""";

    private static string Describe(Candidate candidate) =>
        $$"""{"role":"assistant","parts":{{Parts(candidate.Text)}},"finish_reason":"{{ReasonOf(candidate)}}"}""";

    private static string Parts(string text) => $$"""[{"type":"text","content":{{JsonText.Quote(text)}}}]""";

    private static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";
}
