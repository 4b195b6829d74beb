using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>OpenAI's chat completions. A server of no known kind is sent only the fields that OpenAI defines.</summary>
internal class ChatEngine(Fleet fleet, ServedModel model) : Engine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.Whole;

    public override bool RefusesSpareTokens => true;

    public static string PathOf(RemoteAddress server, string route) =>
        (server.Api.Length == 0 ? "/v1" : server.Api) + route;

    public override IEnumerable<RequestWarning> FindOptionsWithoutEffect(GenerationRequest request) =>
        request.Sampling.TopK is null || Model.IsFormwork
            ? []
            :
            [
                new(
                    RequestField.TopK,
                    "Top-k has no effect: OpenAI's API has no field for it. "
                        + "If the server is vLLM or the like, name the engine before its URL."
                ),
            ];

    protected static string DataUrl(MediaPart part) =>
        $"data:{part.MimeType};base64,{Convert.ToBase64String(part.Data.Span)}";

    protected static JsonObject Part(string type, JsonNode content) => new() { ["type"] = type, [type] = content };

    protected sealed override Call Write(Question question)
    {
        JsonObject body = WritePrompt(question);
        body["stream"] = true;
        body["stream_options"] = new JsonObject { ["include_usage"] = true };
        body["max_tokens"] = question.MaxTokens;
        body["temperature"] = question.Sampling.Temperature;

        // vLLM and SGLang refuse 0, which keeps one token just as the least number above it does.
        body["top_p"] = question.Sampling.TopP is double share ? Math.Max(share, 1e-6) : null;
        body["presence_penalty"] = question.Sampling.PresencePenalty;
        body["frequency_penalty"] = question.Sampling.FrequencyPenalty;
        body["seed"] = question.Seed;
        body["stop"] = StopsOf(question);
        body["logprobs"] = question.Logprobs is null ? null : true;
        body["top_logprobs"] = question.Logprobs;
        if (SchemaOf(question) is { } schema)
        {
            body["response_format"] = new JsonObject
            {
                ["type"] = "json_schema",
                ["json_schema"] = new JsonObject { ["name"] = "answer", ["schema"] = schema },
            };
        }

        Extend(body, question);
        return new Call(server => PathOf(server, "/chat/completions"), WithoutNulls(body))
        {
            Avoided = question.Avoided,
        };
    }

    /// <summary>Adds the fields that engines differ in.</summary>
    protected virtual void Extend(JsonObject body, Question question)
    {
        if (!Model.IsFormwork)
        {
            body["reasoning_effort"] = question.Thinks == true ? question.Effort ?? "medium" : null;
            return;
        }

        body["top_k"] = question.Sampling.TopK;
        body["extra_body"] = GeminiEngine.ThinkingOf(question) is { } thinking
            ? new JsonObject { ["google"] = new JsonObject { ["thinking_config"] = thinking } }
            : null;
    }

    protected virtual JsonObject WriteMedia(MediaPart part) =>
        part.Kind switch
        {
            MediaKinds.Audio => Part(
                "input_audio",
                new JsonObject
                {
                    ["data"] = Convert.ToBase64String(part.Data.Span),
                    ["format"] = part.MimeType["audio/".Length..] switch
                    {
                        "mpeg" => "mp3",
                        "x-wav" or "wave" => "wav",
                        string other => other,
                    },
                }
            ),
            _ => Part(
                part.Kind == MediaKinds.Image ? "image_url" : "video_url",
                new JsonObject { ["url"] = DataUrl(part) }
            ),
        };

    protected JsonObject WritePrompt(Question question)
    {
        JsonArray messages = question.System.Length == 0 ? [] : [Said("system", question.System)];
        foreach (Message turn in question.Turns)
        {
            messages.Add(
                (JsonNode)Said(
                    turn.Role == Role.User ? "user" : "assistant",
                    turn.Media.Count > 0
                        ? new JsonArray([.. WriteParts(turn, text => Part("text", text), WriteMedia)])
                        : turn.Text
                )
            );
        }

        var body = new JsonObject { ["model"] = Model.Id, ["messages"] = messages };
        if (question.Start.Length > 0)
        {
            messages.Add((JsonNode)Said("assistant", question.Start));
            (body["continue_final_message"], body["add_generation_prompt"]) = (true, false);
        }

        return body;

        static JsonObject Said(string role, JsonNode content) => new() { ["role"] = role, ["content"] = content };
    }

    protected sealed override Piece Read(JsonElement chunk)
    {
        JsonElement choice = chunk.Member("choices").Items().FirstOrDefault();

        // Some gateways answer a request for a stream with one whole completion.
        JsonElement delta = choice.Member("delta") is { ValueKind: JsonValueKind.Object } part
            ? part
            : choice.Member("message");
        JsonElement usage = chunk.Member("usage");
        return new Piece(
            delta.Member("content").Text() ?? "",
            delta.Member("reasoning_content").Text() ?? delta.Member("reasoning").Text() ?? ""
        )
        {
            Tokens = ReadTokens(choice.Member("logprobs").Member("content")),
            Finish = choice.Member("finish_reason").Text() switch
            {
                null or "" or "abort" or "error" => null,
                "length" => FinishReason.MaxTokens,
                "content_filter" => throw Withheld("content_filter"),
                _ => FinishReason.Stop,
            },
            Tally = usage.Member("prompt_tokens").Whole() is not int prompt
                ? null
                : new Tally(
                    prompt,
                    usage.Member("completion_tokens").Whole() ?? 0,
                    usage.Member("prompt_tokens_details").Member("cached_tokens").Whole() ?? 0,
                    usage.Member("completion_tokens_details").Member("reasoning_tokens").Whole()
                        ?? usage.Member("reasoning_tokens").Whole()
                ),
        };
    }
}
