using System.Text.Json;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Anthropic;

/// <summary>Reads the body of Anthropic's Messages API.</summary>
internal sealed class MessagesRequestReader(Translation translation)
{
    private Transcript Transcript => translation.Transcript;

    public (string Model, GenerationRequest Request, bool IsStreamed) Read(WireObject body)
    {
        body.Refuse("containers or MCP servers", "container", "mcp_servers");
        translation.Warnings.NoEffect(
            body,
            "cache_control",
            "context_management",
            "inference_geo",
            "metadata",
            "service_tier",
            "speed"
        );
        ReadTools(
            translation.Source(RequestField.Functions, body["tools"]),
            translation.Source(RequestField.Calling, body["tool_choice"]).Object()
        );
        foreach (WireValue message in translation.Source(RequestField.Messages, body["messages"]).Items())
        {
            ReadMessage(message);
        }

        WireObject output = body["output_config"].Object();
        (WireValue format, WireValue olderFormat) = (output["format"], body["output_format"]);
        translation.Warnings.NoEffect(output, "effort");
        output.RejectUnknown();
        var request = new GenerationRequest
        {
            SystemInstruction = ReadTexts(body["system"]),
            Messages = Transcript.Messages(),
            Format = ReadFormat(format.IsPresent ? format : olderFormat),
            Thinking = ReadThinking(translation.Source(RequestField.Thinking, body["thinking"]).Object()),
            Sampling = translation.Sampling(body),
            MaxOutputTokens = translation.Source(RequestField.MaxOutputTokens, body["max_tokens"]).Int32(),
            StopSequences = translation.Source(RequestField.StopSequences, body["stop_sequences"]).Texts(),
            IsStreamed = body["stream"].Boolean() == true,
        };
        WireValue model = body["model"];
        body.RejectUnknown();
        return (model.RequiredText(), translation.Tools.Apply(request), request.IsStreamed);
    }

    /// <summary>This API thinks only when it is asked to.</summary>
    private static ThinkingOptions ReadThinking(WireObject thinking)
    {
        (int? budget, string? display) = (
            thinking["budget_tokens"].Int32(),
            thinking["display"].Choice("summarized", "omitted")
        );
        string? type = thinking["type"].Choice("enabled", "adaptive", "disabled");
        thinking.RejectUnknown();
        return type is null or "disabled"
            ? ThinkingOptions.Off
            : new() { Budget = budget ?? ThinkingOptions.Dynamic, IncludeThoughts = display != "omitted" };
    }

    private AnswerFormat ReadFormat(WireValue value)
    {
        WireObject format = value.Object();
        (_, WireValue schema) = (format["type"].Choice("json_schema"), format["schema"]);
        format.RejectUnknown();
        return !value.IsPresent ? AnswerFormat.Text
            : schema.IsPresent ? translation.Json(schema)
            : throw schema.Missing();
    }

    private void ReadTools(WireValue tools, WireObject choice)
    {
        foreach (WireValue tool in tools.Items())
        {
            WireObject fields = tool.Object();
            if (fields["type"].Text() is not (null or "custom") and string other)
            {
                throw tool.Unsupported($"tools of the type {ApiException.Quote(other)} on this route");
            }

            // Every schema is enforced, strict or not.
            fields.Accept("strict");
            translation.Warnings.NoEffect(
                fields,
                "cache_control",
                "defer_loading",
                "eager_input_streaming",
                "input_examples"
            );
            translation.Tools.Declare(fields, fields["input_schema"]);
        }

        string? mode = choice["type"].Choice("auto", "any", "tool", "none");
        translation.Tools.Calling = new CallingOptions
        {
            Mode = mode == "tool" ? CallingMode.Any : Toolbox.Mode(mode),
            AllowedNames = mode == "tool" ? [choice["name"].RequiredText()] : [],
            AllowsSeveral = choice["disable_parallel_tool_use"].Boolean() != true && mode != "tool",
        };
        choice.RejectUnknown();
    }

    private void ReadMessage(WireValue value)
    {
        WireValue speaker = value.Object()["role"];
        Role role = (speaker.Choice("user", "assistant") ?? throw speaker.Missing()) == "user" ? Role.User : Role.Model;
        WireObject message = (role == Role.Model ? value.Replayed() : value).Object();
        WireValue content = message["content"];
        message.Accept("role");
        message.RejectUnknown();
        foreach (WireValue block in content.IsPresent ? content.Items() : throw content.Missing())
        {
            Transcript.Add(role, ReadBlock(block));
            Transcript.Sign(
                block.Kind == JsonValueKind.Object && role == Role.Model ? block.Object()["signature"] : default
            );
        }
    }

    private string ReadTexts(WireValue blocks) =>
        Message.JoinTexts(
            blocks
                .Items()
                .Select(block => ReadBlock(block) is TextPart text ? text.Text : throw block.Invalid("Give text here."))
        );

    private MessagePart ReadBlock(WireValue value)
    {
        if (value.Kind == JsonValueKind.String)
        {
            return new TextPart(value.RequiredText());
        }

        WireObject block = value.Object();
        MessagePart part = block["type"].RequiredText() switch
        {
            "text" => new TextPart(block["text"].RequiredText()),
            "thinking" or "redacted_thinking" => new ThoughtPart(block["thinking"].Text() ?? ""),
            "tool_use" => new FunctionCall(
                block["name"].RequiredText(),
                block["input"].Arguments(),
                block["id"].Text()
            ),
            "tool_result" => new FunctionResult(
                Name: null,
                (block["is_error"].Boolean() == true ? "Error: " : "") + ReadTexts(block["content"]),
                block["tool_use_id"].RequiredText()
            ),
            "image" or "document" => ReadSource(block["source"].Object()),
            string other => throw value.Unsupported($"blocks of the type {ApiException.Quote(other)}"),
        };
        translation.Warnings.NoEffect(block, "cache_control", "citations", "context", "title");
        block.RejectUnknown();
        return part;
    }

    private MessagePart ReadSource(WireObject source)
    {
        (WireValue type, WireValue data, WireValue mediaType) = (source["type"], source["data"], source["media_type"]);
        MessagePart part = type.RequiredText() switch
        {
            "base64" => translation.Attachments.Read(
                data.IsPresent ? data : throw data.Missing(),
                uri: default,
                mediaType
            ),
            "text" => new DocumentPart(data.RequiredText()),
            "content" => new DocumentPart(ReadTexts(source["content"])),
            "file" => translation.Attachments.Read(data: default, source["file_id"], mimeType: default),
            string other => throw type.Unsupported($"sources of the type {ApiException.Quote(other)}"),
        };
        source.RejectUnknown();
        return part;
    }
}
