using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>The Gemini API's <c>streamGenerateContent</c>.</summary>
internal sealed class GeminiEngine(Fleet fleet, ServedModel model) : Engine(fleet, model)
{
    public const string KeyHeader = "x-goog-api-key";

    public override SchemaSupport Schemas => Model.IsFormwork ? SchemaSupport.Whole : SchemaSupport.Gemini;

    public override bool KeepsBudget => true;

    public override bool ReadsMarkers => false;

    public override bool HasOwnLimit => true;

    private string ModelPath => $"/models/{Uri.EscapeDataString(Model.Id)}";

    public static Call CallOf(string route, JsonObject? body = null, HashSet<Server>? avoided = null) =>
        new(server => (server.Api.Length == 0 ? "/v1beta" : server.Api) + route, body)
        {
            KeyHeader = KeyHeader,
            Avoided = avoided ?? [],
        };

    public static JsonObject? ThinkingOf(Question question) =>
        question.Thinking is not { } thinking
            ? null
            : WithoutNulls(
                new JsonObject
                {
                    ["thinkingBudget"] = thinking.Budget,
                    ["thinkingLevel"] =
                        thinking.Level == ThinkingLevel.ExtraHigh
                            ? "XHIGH"
                            : thinking.Level?.ToString().ToUpperInvariant(),
                    ["includeThoughts"] = thinking.IncludeThoughts ? true : null,
                }
            );

    /// <summary>Some models that cannot stop thinking say only that an argument is invalid.</summary>
    public override bool MayBeAboutThinking(RefusalException refusal, Question asked) =>
        refusal.IsAboutThinking
        || (
            asked.Thinks == false
            && Model is { IsFormwork: false, Thinks: not false }
            && refusal is { Status: 400, IsAboutKey: false, IsAboutContext: false }
        );

    public override async Task<int> CountTokensAsync(Question question, CancellationToken cancellationToken)
    {
        JsonObject prompt = WritePrompt(question);
        prompt["model"] = $"models/{Model.Id}";
        JsonElement reply = await Fleet
            .GetAsync(
                CallOf($"{ModelPath}:countTokens", new JsonObject { ["generateContentRequest"] = prompt }),
                cancellationToken
            )
            .ConfigureAwait(false);
        return reply.Member("totalTokens").Whole() ?? throw new BrokenReplyException("The reply has no totalTokens.");
    }

    protected override Call Write(Question question)
    {
        JsonObject body = WritePrompt(question);
        body["generationConfig"] = WithoutNulls(
            new JsonObject
            {
                ["responseMimeType"] = question.Schema is null ? null : "application/json",
                ["responseJsonSchema"] = SchemaOf(question) is { Count: > 0 } schema ? schema : null,
                ["maxOutputTokens"] = question.MaxTokens,
                ["temperature"] = question.Sampling.Temperature,
                ["topK"] = question.Sampling.TopK,
                ["topP"] = question.Sampling.TopP,
                ["presencePenalty"] = question.Sampling.PresencePenalty,
                ["frequencyPenalty"] = question.Sampling.FrequencyPenalty,
                ["seed"] = question.Seed,
                ["stopSequences"] = StopsOf(question),
                ["responseLogprobs"] = question.Logprobs is null ? null : true,
                ["logprobs"] = question.Logprobs is > 0 ? question.Logprobs : null,
                ["thinkingConfig"] = Model.Thinks == false ? null : ThinkingOf(question),
            }
        );
        return CallOf($"{ModelPath}:streamGenerateContent?alt=sse", body, question.Avoided);
    }

    protected override Piece Read(JsonElement chunk)
    {
        if (chunk.Member("promptFeedback").Member("blockReason").Text() is { } blocked)
        {
            throw Withheld(blocked);
        }

        JsonElement candidate = chunk.Member("candidates").Items().FirstOrDefault();
        ILookup<bool, string?> texts = candidate
            .Member("content")
            .Member("parts")
            .Items()
            .ToLookup(
                part => part.Member("thought").ValueKind == JsonValueKind.True,
                part => part.Member("text").Text()
            );
        JsonElement logprobs = candidate.Member("logprobsResult");
        JsonElement[] top = [.. logprobs.Member("topCandidates").Items()];
        JsonElement usage = chunk.Member("usageMetadata");
        int Count(string name) => usage.Member(name).Whole() ?? 0;
        return new Piece(string.Concat(texts[false]), string.Concat(texts[true]))
        {
            Tokens =
            [
                .. logprobs
                    .Member("chosenCandidates")
                    .Items()
                    .Select(
                        (chosen, index) =>
                            new TokenChoice(
                                ReadToken(chosen),
                                [.. top.ElementAtOrDefault(index).Member("candidates").Items().Select(ReadToken)]
                            )
                    ),
            ],
            Finish = candidate.Member("finishReason").Text() switch
            {
                null or "FINISH_REASON_UNSPECIFIED" or "OTHER" or "MALFORMED_RESPONSE" => null,
                "STOP" => FinishReason.Stop,
                "MAX_TOKENS" => FinishReason.MaxTokens,
                string other => throw Withheld(other),
            },
            Tally =
                usage.ValueKind != JsonValueKind.Object
                    ? null
                    : new Tally(
                        Count("promptTokenCount"),
                        Count("candidatesTokenCount") + Count("thoughtsTokenCount"),
                        Count("cachedContentTokenCount"),
                        Count("thoughtsTokenCount")
                    ),
        };
    }

    // Protobuf's JSON leaves out a zero, which is the log of certainty.
    private static TokenLogprob ReadToken(JsonElement token) =>
        new(
            token.Member("tokenId").Whole() ?? 0,
            Encoding.UTF8.GetBytes(token.Member("token").Text() ?? ""),
            token.Member("logProbability") is { ValueKind: not JsonValueKind.Undefined } given
                ? given.Real() ?? Impossible
                : 0
        );

    private static JsonObject WritePrompt(Question question)
    {
        static JsonObject Inline(MediaPart part) =>
            new()
            {
                ["inlineData"] = new JsonObject
                {
                    ["mimeType"] = part.MimeType,
                    ["data"] = Convert.ToBase64String(part.Data.Span),
                },
            };
        static JsonObject Text(string? text) => new() { ["text"] = text };
        static JsonArray Parts(Message turn) =>
            turn.Media.Count > 0 ? new([.. WriteParts(turn, Text, Inline)]) : new(Text(turn.Text));

        return WithoutNulls(
            new JsonObject
            {
                ["systemInstruction"] =
                    question.System.Length == 0
                        ? null
                        : new JsonObject { ["parts"] = new JsonArray(Text(question.System)) },
                ["contents"] = new JsonArray([
                    .. question.Turns.Select(turn => new JsonObject
                    {
                        ["role"] = turn.Role == Role.User ? "user" : "model",
                        ["parts"] = Parts(turn),
                    }),
                ]),
            }
        );
    }
}
