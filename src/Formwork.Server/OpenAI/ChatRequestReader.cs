using System.Text.Json;
using Formwork.Server.Files;
using Formwork.Server.Gemini;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.OpenAI;

internal sealed record ChatRequest(string Model, GenerationRequest Request, bool IsStreamed, bool StreamsUsage);

/// <summary>Reads the body of a chat completion.</summary>
internal sealed class ChatRequestReader(Translation translation)
{
    private readonly List<string> _instructions = [];

    public ChatRequest Read(WireObject body)
    {
        RefuseOrReport(body);
        foreach (WireValue message in translation.Source(RequestField.Messages, body["messages"]).Items())
        {
            ReadMessage(message.Object());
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
            Messages = translation.Messages(),
            Format = format,
            Sampling = translation.Sampling(body),
            MaxOutputTokens = translation.Source(RequestField.MaxOutputTokens, olderLimit.IsPresent ? olderLimit : limit).Int32(),
            StopSequences = translation.Source(RequestField.StopSequences, body["stop"]).Texts(),
            CandidateCount = translation.Source(RequestField.CandidateCount, body["n"]).Int32() ?? 1,
            Logprobs = translation.Logprobs(body["logprobs"], body["top_logprobs"]),
        };

        WireValue model = body["model"];
        WireObject streaming = body["stream_options"].Object();
        (bool isStreamed, bool streamsUsage) = (body["stream"].Boolean() == true, streaming["include_usage"].Boolean() == true);
        translation.Warnings.NoEffect(streaming, "include_obfuscation");
        streaming.RejectUnknown();
        body.RejectUnknown();
        return new ChatRequest(model.RequiredText(), request, isStreamed, streamsUsage);
    }

    private void RefuseOrReport(WireObject body)
    {
        foreach ((WireValue tools, WireValue choice) in new[] { (body["tools"], body["tool_choice"]), (body["functions"], body["function_call"]) })
        {
            string? mode = choice.Kind == JsonValueKind.Object ? "required" : choice.Choice("auto", "none", "required");
            translation.RequireNoCalls(tools, areForbidden: mode == "none");
            if (mode == "required")
            {
                throw choice.Unsupported(Features.FunctionCalling);
            }
        }

        if (body["logit_bias"] is { IsPresent: true } bias && (bias.Kind != JsonValueKind.Object || bias.Element.GetPropertyCount() > 0))
        {
            throw bias.Unsupported("logit biases");
        }

        body.Refuse(Features.Search, "web_search_options");
        body.Refuse(Features.Audio, "audio");
        Translation.RequireTextOutput(body["modalities"]);
        translation.RequireNoThinking(body["reasoning_effort"]);
        translation.Warnings.NoEffect(
            body, "user", "metadata", "store", "service_tier", "prediction", "verbosity", "parallel_tool_calls", "safety_identifier", "prompt_cache_key", "prompt_cache_retention");

        // Google's own options, as its OpenAI route takes them.
        WireObject extra = body["extra_body"].Object();
        WireObject google = extra["google"].Object();
        new GenerationConfigReader(translation, ApiForm.OpenAI).ReadThinking(google["thinking_config"].Object());
        google.Refuse(Features.CachedContent, "cached_content");
        translation.Warnings.NoEffect(google, "safety_settings");
        google.RejectUnknown();
        extra.RejectUnknown();
    }

    private void ReadMessage(WireObject message)
    {
        WireValue role = message["role"];
        string speaker = role.Choice("system", "developer", "user", "assistant", "tool", "function") ?? throw role.Missing();
        if (speaker is "tool" or "function")
        {
            throw role.Unsupported(Features.FunctionCalling);
        }

        message.Refuse(Features.FunctionCalling, "tool_calls", "function_call");
        message.Refuse(Features.Audio, "audio");
        translation.Warnings.NoEffect(message, "name", "annotations", "refusal", "reasoning_content", "extra_content");

        // SDKs send an answer back with their own parsed copy of its content.
        message.Accept("parsed");
        WireValue content = message["content"];
        message.RejectUnknown();
        string[] texts = [.. content.Items().Select(ReadPart)];
        if (speaker is "user" or "assistant")
        {
            Array.ForEach(texts.Length > 0 || speaker == "assistant" ? texts : throw content.Missing(), text => translation.Say(speaker == "user" ? Role.User : Role.Model, text));
            return;
        }

        _instructions.AddRange(texts);
        if (translation.Messages().Count > 0)
        {
            translation.Warnings.Add(message.Path, "This was moved to the system instruction, before the turns.");
        }
    }

    private string ReadPart(WireValue value)
    {
        if (value.Kind == JsonValueKind.String)
        {
            return value.RequiredText();
        }

        WireObject part = value.Object();
        string text = part["type"].Choice("text", "refusal", "file", "image_url", "input_audio") switch
        {
            null => throw part["type"].Missing(),
            "image_url" => throw value.Unsupported(Features.Images),
            "input_audio" => throw value.Unsupported(Features.Audio),
            "file" => ReadFile(part["file"].Object()),
            string field => part[field].RequiredText(),
        };
        translation.Warnings.NoEffect(part, "cache_control");
        part.RejectUnknown();
        return text;
    }

    private string ReadFile(WireObject file)
    {
        (WireValue data, WireValue id) = (file["file_data"], file["file_id"]);
        file.Accept("filename");
        file.RejectUnknown();
        return data.IsPresent == id.IsPresent ? throw ApiException.Invalid("A file has exactly one of file_data and file_id.", file.Path)
            : data.IsPresent ? Attachments.DataUrl(data)
            : translation.Attachments.Uploaded(id, mimeType: default);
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
