using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>Ollama's own <c>/api/chat</c>.</summary>
internal sealed class OllamaEngine(Fleet fleet, ServedModel model) : Engine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.Ollama;

    protected override Call Write(Question question)
    {
        JsonArray messages =
            question.System.Length == 0 ? [] : [new JsonObject { ["role"] = "system", ["content"] = question.System }];
        foreach (Message turn in question.Turns)
        {
            // Sounds travel among the images.
            messages.Add(
                (JsonNode)WithoutNulls(
                    new JsonObject
                    {
                        ["role"] = turn.Role == Role.User ? "user" : "assistant",
                        ["content"] = turn.Text,
                        ["images"] = ListOrNull(
                            turn.Media.Select(part => (JsonNode?)Convert.ToBase64String(part.Data.Span))
                        ),
                    }
                )
            );
        }

        var body = new JsonObject
        {
            ["model"] = Model.Id,
            ["messages"] = messages,
            ["stream"] = true,
            ["format"] = SchemaOf(question),
            ["think"] =
                Model.Thinks != true ? null
                : question.Effort is { } effort ? effort
                : question.Thinks,

            // By default it drops the start of a prompt that is too long, and says nothing.
            ["truncate"] = false,
            ["shift"] = false,
            ["logprobs"] = question.Logprobs is null ? null : true,
            ["top_logprobs"] = question.Logprobs,
            ["options"] = WithoutNulls(
                new JsonObject
                {
                    ["num_ctx"] = Model.ContextSize,
                    ["num_predict"] = question.MaxTokens,
                    ["temperature"] = question.Sampling.Temperature,
                    ["top_k"] = question.Sampling.TopK,
                    ["top_p"] = question.Sampling.TopP,
                    ["presence_penalty"] = question.Sampling.PresencePenalty,
                    ["frequency_penalty"] = question.Sampling.FrequencyPenalty,
                    ["seed"] = question.Seed,
                    ["stop"] = StopsOf(question),
                }
            ),
        };
        return new Call(_ => "/api/chat", WithoutNulls(body)) { Avoided = question.Avoided };
    }

    protected override Piece Read(JsonElement chunk)
    {
        JsonElement message = chunk.Member("message");
        bool isDone = chunk.Member("done").ValueKind == JsonValueKind.True;
        return new Piece(message.Member("content").Text() ?? "", message.Member("thinking").Text() ?? "")
        {
            Tokens = ReadTokens(chunk.Member("logprobs")),
            Finish =
                !isDone ? null
                : chunk.Member("done_reason").Text() == "length" ? FinishReason.MaxTokens
                : FinishReason.Stop,
            Tally = isDone
                ? new Tally(chunk.Member("prompt_eval_count").Whole() ?? 0, chunk.Member("eval_count").Whole() ?? 0)
                : null,
        };
    }
}
