using System.Text.Json;
using System.Text.Json.Nodes;
using Formwork.Formats;
using Formwork.Remote.Schemas;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Engines;

/// <summary>Ollama's own <c>/api/chat</c>, or <c>/api/generate</c> where that would drop the schema.</summary>
internal sealed class OllamaEngine(Fleet fleet, ServedModel model) : Engine(fleet, model)
{
    public override SchemaSupport Schemas => SchemaSupport.Ollama;

    /// <summary>
    /// A gateway may hide the second route. A model that thinks has its schema enforced on the first.
    /// </summary>
    public override bool MayBeAboutThinking(RefusalException refusal, Question asked) =>
        refusal.IsAboutThinking || (refusal.Status == 404 && ChatDropsSchema(asked));

    protected override Call Write(Question question)
    {
        bool isChat = !ChatDropsSchema(question);

        // The model's file may set these, and here they count against the prompt's tokens too.
        double? usualPenalty = question.Schema is null ? null : 0;
        var body = new JsonObject
        {
            ["model"] = Model.Id,
            ["messages"] = isChat ? WriteMessages(question) : null,
            ["system"] = isChat ? null : question.System,
            ["prompt"] = isChat ? null : WriteOnePrompt(question.Turns),
            ["images"] = isChat ? null : WriteMedia(question.Turns),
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
                    ["presence_penalty"] = question.Sampling.PresencePenalty ?? usualPenalty,
                    ["frequency_penalty"] = question.Sampling.FrequencyPenalty ?? usualPenalty,
                    ["repeat_penalty"] = NoRepeatPenalty,
                    ["seed"] = question.Seed,
                    ["stop"] = StopsOf(question),
                }
            ),
        };
        return new Call(_ => isChat ? "/api/chat" : "/api/generate", WithoutNulls(body)) { Avoided = question.Avoided };
    }

    protected override Piece Read(JsonElement chunk)
    {
        JsonElement message = chunk.Member("message");
        bool isDone = chunk.Member("done").ValueKind == JsonValueKind.True;
        return new Piece(
            message.Member("content").Text() ?? chunk.Member("response").Text() ?? "",
            message.Member("thinking").Text() ?? ""
        )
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

    /// <summary>Sounds travel among the images.</summary>
    private static JsonArray? WriteMedia(IEnumerable<Message> turns) =>
        ListOrNull(
            turns.SelectMany(turn => turn.Media).Select(part => (JsonNode?)Convert.ToBase64String(part.Data.Span))
        );

    private static JsonArray WriteMessages(Question question) =>
        [
            .. question.System.Length == 0
                ? []
                : new[]
                {
                    new JsonObject { ["role"] = "system", ["content"] = question.System },
                },
            .. question.Turns.Select(turn =>
                WithoutNulls(
                    new JsonObject
                    {
                        ["role"] = turn.Role == Role.User ? "user" : "assistant",
                        ["content"] = turn.Text,
                        ["images"] = WriteMedia([turn]),
                    }
                )
            ),
        ];

    /// <summary>
    /// That route has one turn of the user's, so several are told in it. An empty one would only load the model.
    /// </summary>
    private static string WriteOnePrompt(IReadOnlyList<Message> turns) =>
        turns is [{ Text.Length: > 0 } only]
            ? only.Text
            : Message.JoinTexts(
                turns.Select(turn => $"{(turn.Role == Role.User ? "User" : "Assistant")}: {turn.Text}")
            );

    private bool ChatDropsSchema(Question question) =>
        Model.AwaitsThought && question is { Thinks: false, Schema: not null };
}
