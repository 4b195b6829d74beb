using System.Text.Json;
using Formwork.Server.Files;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

internal sealed record ChatRequest(string Model, GenerationRequest Request, bool IsStreamed, bool StreamsUsage)
{
    /// <summary>
    /// Whether it declares <c>functions</c>, and so expects a <c>function_call</c> in place of <c>tool_calls</c>.
    /// </summary>
    public bool HasOlderFunctions { get; init; }
}

/// <summary>Reads the body of a chat completion.</summary>
internal sealed class ChatRequestReader(Translation translation)
{
    private readonly List<string> _instructions = [];
    private readonly ChatToolsReader _tools = new(translation);

    public ChatRequest Read(WireObject body, string? defaultModel = null)
    {
        RefuseOrReport(body);
        bool hasOlderFunctions = _tools.Read(body);
        foreach (WireValue message in translation.Source(RequestField.Messages, body["messages"]).Items())
        {
            ReadMessage(
                (
                    message.Object()["role"].Text() is "assistant" or "tool" or "function"
                        ? message.Replayed()
                        : message
                ).Object()
            );
        }

        AnswerFormat format = ReadFormat(body["response_format"]);
        (WireValue limit, WireValue olderLimit) = (body["max_completion_tokens"], body["max_tokens"]);
        if (limit.IsPresent && olderLimit.IsPresent && limit.Int32() != olderLimit.Int32())
        {
            throw olderLimit.Invalid($"Omit this, since {limit.Path} is set too.");
        }

        var request = new GenerationRequest
        {
            SystemInstruction = string.Join("\n\n", _instructions),
            Messages = translation.Transcript.Messages(),
            Thinking = ReadThinking(body["reasoning_effort"], ReadGoogleOptions(body["extra_body"].Object())),
            Format = format,
            Sampling = translation.Sampling(body),
            MaxOutputTokens = translation
                .Source(RequestField.MaxOutputTokens, olderLimit.IsPresent ? olderLimit : limit)
                .Int32(),
            StopSequences = translation.Source(RequestField.StopSequences, body["stop"]).Texts(),
            CandidateCount = translation.Source(RequestField.CandidateCount, body["n"]).Int32() ?? 1,
            Logprobs = translation.Logprobs(body["logprobs"], body["top_logprobs"]),
        };

        WireValue model = body["model"];
        WireObject streaming = body["stream_options"].Object();
        (bool isStreamed, bool streamsUsage) = (
            body["stream"].Boolean() == true,
            streaming["include_usage"].Boolean() == true
        );
        translation.Warnings.NoEffect(streaming, "include_obfuscation");
        streaming.RejectUnknown();
        body.RejectUnknown();
        return new ChatRequest(
            model.Text() ?? defaultModel ?? throw model.Missing(),
            translation.Cache.Apply(translation.Tools.Apply(request)),
            isStreamed,
            streamsUsage
        )
        {
            HasOlderFunctions = hasOlderFunctions,
        };
    }

    private void RefuseOrReport(WireObject body)
    {
        if (
            body["logit_bias"] is { IsPresent: true } bias
            && (bias.Kind != JsonValueKind.Object || bias.Element.GetPropertyCount() > 0)
        )
        {
            throw bias.Unsupported("logit biases");
        }

        body.Refuse(Features.Audio, "audio");
        Translation.RequireTextOutput(body["modalities"]);
        translation.Warnings.NoEffect(
            body,
            "user",
            "metadata",
            "store",
            "service_tier",
            "prediction",
            "verbosity",
            "safety_identifier",
            "prompt_cache_key",
            "prompt_cache_retention"
        );
    }

    /// <summary>Reads Google's own options, as its OpenAI route takes them, and gives those for thinking.</summary>
    private WireValue ReadGoogleOptions(WireObject extra)
    {
        WireObject google = extra["google"].Object();
        WireValue thinking = google["thinking_config"];
        translation.Cache.Open(google["cached_content"]);
        translation.Warnings.NoEffect(google, "safety_settings");
        google.RejectUnknown();
        extra.RejectUnknown();
        return thinking;
    }

    private ThinkingOptions ReadThinking(WireValue effort, WireValue config)
    {
        ThinkingOptions google = new GenerationConfigReader(translation, ApiForm.OpenAI).ReadThinking(config);
        if (!effort.IsSet)
        {
            return google;
        }

        // OpenAI's own fields have no way to ask for the thought, so asking for an effort does, as on other local
        // servers.
        ThinkingOptions asked = google is { Budget: null, Level: null }
            ? translation.Thinking(effort)
            : throw effort.Invalid($"Omit this, since {config.Path} sets a budget or a level.");
        return asked with
        {
            IncludeThoughts = config.Object()["include_thoughts"].Boolean() ?? asked.Level > ThinkingLevel.Minimal,
        };
    }

    private void ReadMessage(WireObject message)
    {
        WireValue role = message["role"];
        string speaker = role.Choice("system", "developer", "user", "assistant", "tool", "function")
            ?? throw role.Missing();
        message.Refuse(Features.Audio, "audio");
        message.Accept("annotations", "refusal", "provider_specific_fields", "reasoning_content");
        WireValue content = message["content"];
        MessagePart[] parts =
        [
            .. content
                .Items()
                .Select(part => (MessagePart?)(speaker == "user" ? ReadMedia(part) : null) ?? ReadPart(part)),
        ];
        string[] texts = [.. parts.OfType<TextPart>().Select(part => part.Text)];
        Transcript transcript = translation.Transcript;
        switch (speaker)
        {
            case "tool" or "function":
                transcript.Return(
                    new FunctionResult(
                        message["name"] is { IsSet: true } name ? name.Text() : null,
                        string.Join("\n\n", texts),
                        message["tool_call_id"].Text()
                    )
                );
                message.RejectUnknown();
                return;
            case "assistant":
                transcript.Think(message["reasoning_content"].Text());
                transcript.Say(Role.Model, string.Concat(texts));
                _tools.ReadSignature(message["extra_content"]);
                _tools.ReadCalls(message["tool_calls"], message["function_call"]);
                break;
            case "user":
                Array.ForEach(parts, part => transcript.Add(Role.User, part));
                break;
            default:
                _instructions.AddRange(texts);
                if (!transcript.IsEmpty)
                {
                    translation.Warnings.Add(
                        message.Path,
                        "This was moved to the system instruction, before the turns."
                    );
                }

                break;
        }

        translation.Warnings.NoEffect(message, "name");
        message.RejectUnknown();
        if (speaker == "user" && parts.Length == 0)
        {
            throw content.Missing();
        }
    }

    /// <summary>Null for a part that is no media and no file.</summary>
    private MessagePart? ReadMedia(WireValue value)
    {
        string? type = value.Kind == JsonValueKind.Object ? value.Object()["type"].Text() : null;
        if (type is not ("image_url" or "input_audio" or "audio_url" or "video_url" or "file"))
        {
            return null;
        }

        WireObject part = value.Object();
        WireObject media = part[type].Object();
        MessagePart read = type switch
        {
            "file" => ReadFile(media),
            "input_audio" => Attachments.ReadSound(media["data"], media["format"]),
            _ => MediaFields.At(Attachments.ReadMediaUrl(media["url"]), media["detail"]),
        };
        part.Accept("type", "role");
        translation.Warnings.NoEffect(part, "cache_control");
        media.RejectUnknown();
        part.RejectUnknown();
        return read;
    }

    private TextPart ReadPart(WireValue value)
    {
        if (value.Kind == JsonValueKind.String)
        {
            return new(value.RequiredText());
        }

        WireObject part = value.Object();
        TextPart text = part["type"]
            .Choice("text", "refusal", "file", "image_url", "input_audio", "audio_url", "video_url") switch
        {
            null => throw part["type"].Missing(),
            "file" when ReadFile(part["file"].Object()) is TextPart document => document,
            "file" or "image_url" or "input_audio" or "audio_url" or "video_url" => throw value.Unsupported(
                "media outside a user's message"
            ),
            string field => new TextPart(part[field].RequiredText()),
        };
        translation.Warnings.NoEffect(part, "cache_control");
        part.Accept("role");
        part.RejectUnknown();
        return text;
    }

    private MessagePart ReadFile(WireObject file)
    {
        (WireValue data, WireValue id) = (file["file_data"], file["file_id"]);
        file.Accept("filename");
        file.RejectUnknown();
        return data.IsPresent == id.IsPresent
                ? throw ApiException.Invalid("A file has exactly one of file_data and file_id.", file.Path)
            : data.IsPresent ? translation.Attachments.DataUrl(data)
            : translation.Attachments.Read(data: default, id, mimeType: default);
    }

    private AnswerFormat ReadFormat(WireValue value)
    {
        if (!value.IsPresent)
        {
            return AnswerFormat.Text;
        }

        WireObject format = translation.Source(RequestField.Format, value).Object();
        AnswerFormat answer = format["type"].Choice("text", "json_object", "json_schema") switch
        {
            "text" => AnswerFormat.Text,
            "json_object" => new JsonFormat("""{"type":"object"}"""),
            "json_schema" => ReadSchema(format["json_schema"].Object()),
            _ => throw format["type"].Missing(),
        };
        format.RejectUnknown();
        return answer;
    }

    private JsonFormat ReadSchema(WireObject wrapper)
    {
        // Every schema is enforced, strict or not.
        wrapper.Accept("name", "strict");
        (WireValue schema, string? description) = (wrapper["schema"], wrapper["description"].Text());
        wrapper.RejectUnknown();
        if (description is { Length: > 0 })
        {
            _instructions.Add(description);
        }

        return schema.IsPresent ? translation.Json(schema) : throw schema.Missing();
    }
}
