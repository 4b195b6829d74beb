using Formwork.Formats;
using Formwork.Server.Wire;

namespace Formwork.Server.Anthropic;

/// <summary>Writes one of Anthropic's messages, whole or as a stream of events.</summary>
internal sealed class MessagesResponse(string model)
{
    private readonly string _id = $"msg_{Http.NewId()}";

    public object Whole(GenerationResponse response) => Describe(response.Candidates[0], response.Usage);

    public async Task StreamAsync(ResponseStream stream, IAsyncEnumerable<GenerationEvent> events)
    {
        Task SendAsync(string type, params (string, object?)[] fields) =>
            stream.SendEventAsync(type, [("type", type), .. fields]);

        var builder = new ResponseBuilder();
        (int index, MessagePart? last) = (-1, null);
        Task StopBlockAsync() => last is null ? Task.CompletedTask : SendAsync("content_block_stop", ("index", index));

        await foreach (GenerationEvent item in events)
        {
            if (item is GenerationStarted started)
            {
                await stream.BeginAsync(ResponseStream.EventsType, error =>
                    SendAsync("error", ("error", ErrorEnvelope.ForAnthropic(error)))
                );
                await SendAsync(
                    "message_start",
                    ("message", Describe(candidate: null, new Usage(started.PromptTokens, 0)))
                );
            }

            foreach (MessagePart piece in builder.Add(item))
            {
                if (!ResponseBuilder.Continues(piece, last))
                {
                    await StopBlockAsync();
                    await SendAsync(
                        "content_block_start",
                        ("index", ++index),
                        ("content_block", DescribeBlock(Emptied(piece)))
                    );
                }

                await SendAsync("content_block_delta", ("index", index), ("delta", DescribeDelta(last = piece)));
            }
        }

        await StopBlockAsync();
        GenerationResponse response = builder.Response;
        await SendAsync(
            "message_delta",
            ("delta", Ending(response.Candidates[0])),
            ("usage", Describe(response.Usage))
        );
        await SendAsync("message_stop");
    }

    private static MessagePart Emptied(MessagePart piece) =>
        piece switch
        {
            FunctionCall call => call with { Arguments = "{}" },
            ThoughtPart => new ThoughtPart(""),
            _ => new TextPart(""),
        };

    private static object DescribeBlock(MessagePart part) =>
        part switch
        {
            FunctionCall call => new
            {
                type = "tool_use",
                id = call.Id,
                name = call.Name,
                input = JsonText.Parse(call.Arguments),
            },
            ThoughtPart thought => new
            {
                type = "thinking",
                thinking = thought.Text,
                signature = thought.Signature ?? [],
            },
            _ => new { type = "text", text = ((TextPart)part).Text },
        };

    private static object DescribeDelta(MessagePart piece) =>
        piece switch
        {
            FunctionCall call => new { type = "input_json_delta", partial_json = call.Arguments },
            ThoughtPart { Signature: { } signature } => new { type = "signature_delta", signature },
            ThoughtPart thought => new { type = "thinking_delta", thinking = thought.Text },
            _ => new { type = "text_delta", text = ((TextPart)piece).Text },
        };

    // Here the cached tokens are no part of the input's.
    private static object Describe(Usage usage) =>
        new
        {
            input_tokens = usage.PromptTokens - usage.CachedTokens,
            cache_read_input_tokens = usage.CachedTokens,
            cache_creation_input_tokens = 0,
            output_tokens = usage.OutputTokens + usage.ThoughtTokens,
        };

    private static Dictionary<string, object?> Ending(Candidate? candidate) =>
        new()
        {
            ["stop_reason"] = candidate switch
            {
                null => null,
                { Reason: FinishReason.MaxTokens } => "max_tokens",
                { Calls.Count: > 0 } => "tool_use",
                _ => "end_turn",
            },
            ["stop_sequence"] = null,
            ["finish_message"] = candidate?.Message,
            ["formwork"] = Generation.Additions.Describe(candidate?.End),
        };

    private Dictionary<string, object?> Describe(Candidate? candidate, Usage usage) =>
        new(Ending(candidate))
        {
            ["id"] = _id,
            ["type"] = "message",
            ["role"] = "assistant",
            ["model"] = model,
            ["content"] = (candidate?.Parts ?? []).Select(DescribeBlock),
            ["usage"] = Describe(usage),
        };
}
