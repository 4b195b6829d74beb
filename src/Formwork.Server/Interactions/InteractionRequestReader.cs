using System.Text.Json;
using Formwork.Server.Generation;
using Formwork.Server.Runs;
using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

/// <summary>Reads the body that creates an interaction.</summary>
internal sealed class InteractionRequestReader(Translation translation)
{
    private readonly InteractionToolsReader _tools = new(translation);

    public RunRequest Read(WireObject body)
    {
        body.Refuse("agents", "agent", "agent_config", "environment");
        body.Refuse("webhooks", "webhook_config");
        body.Refuse("cached content in an interaction, but it has previous_interaction_id", "cached_content");
        body.Refuse(Features.Continuation, "continuation_token");
        translation.Warnings.NoEffect(body, "safety_settings", "labels", "service_tier");
        Translation.RequireTextOutput(body["response_modalities"]);
        WireObject config = body["generation_config"].Object();
        _tools.Read(body["tools"], config["tool_choice"]);
        WireValue input = translation.Source(RequestField.Messages, body["input"]);
        ReadInput(input, Role.User);
        GenerationRequest request = translation.Tools.Apply(ReadConfig(config)) with
        {
            SystemInstruction = body["system_instruction"].Text(),
        };

        (WireValue model, WireValue format, WireValue mimeType, WireValue previous) = (
            body["model"],
            body["response_format"],
            body["response_mime_type"],
            body["previous_interaction_id"]
        );
        bool isStreamed = body["stream"].Boolean() ?? false;
        body.Accept("store", "background");
        body.RejectUnknown();
        request = request with { Format = ReadFormat(format, mimeType) };
        return RunRequest.Of(RunKind.Interaction, model, request, previous, body) with { IsStreamed = isStreamed };
    }

    /// <summary>A field of an object that may be a schema, whose other keys are not this API's to judge.</summary>
    private static string? Peek(WireValue value, string name) =>
        value.Kind == JsonValueKind.Object
        && value.Element.TryGetProperty(name, out JsonElement field)
        && field.ValueKind == JsonValueKind.String
            ? new WireValue(field, $"{value.Path}.{name}").Text()
            : null;

    private GenerationRequest ReadConfig(WireObject config)
    {
        config.Refuse(Features.Images, "image_config");
        config.Refuse(Features.Audio, "speech_config", "transcription_config");
        config.Refuse(Features.Video, "video_config");
        WireValue summaries = translation.Source(RequestField.Thinking, config["thinking_summaries"]);
        var request = new GenerationRequest
        {
            Messages = translation.Transcript.Messages(),
            Thinking = translation.Thinking(config["thinking_level"]) with
            {
                IncludeThoughts = summaries.Choice("auto", "none") == "auto",
            },
            Sampling = translation.Sampling(config),
            MaxOutputTokens = translation.Source(RequestField.MaxOutputTokens, config["max_output_tokens"]).Int32(),
            StopSequences = translation.Source(RequestField.StopSequences, config["stop_sequences"]).Texts(),
        };
        config.RejectUnknown();
        return request;
    }

    /// <summary>Reads a string, a block, a step, a turn with a role, or a list of any of them.</summary>
    public void ReadInput(WireValue input, Role role)
    {
        foreach (WireValue item in input.Items())
        {
            if (item.Kind == JsonValueKind.String)
            {
                translation.Transcript.Say(role, item.RequiredText());
            }
            else
            {
                bool isUsers =
                    role == Role.User
                    && Peek(item, "role") != "model"
                    && Peek(item, "type") is not ("model_output" or "thought" or "function_call" or "function_result");
                ReadStep(item, (isUsers ? item : item.Replayed()).Object(), role);
            }
        }
    }

    private void ReadStep(WireValue step, WireObject fields, Role role)
    {
        switch (fields["type"].Text())
        {
            case null when fields["role"].Choice("user", "model") is { } speaker:
                ReadInput(fields["content"], speaker == "model" ? Role.Model : Role.User);
                break;
            case null:
                throw fields["type"].Invalid("Give the type of this block or step, such as text or user_input.");
            case "user_input":
                ReadInput(fields["content"], Role.User);
                break;
            case "model_output":
                ReadInput(fields["content"], Role.Model);
                break;
            case "text":
                translation.Warnings.NoEffect(fields, "annotations");
                translation.Transcript.Say(role, fields["text"].RequiredText());
                break;
            case "document":
                translation.Warnings.NoEffect(fields, "processing");
                (WireValue data, WireValue uri, WireValue mimeType) = (
                    fields["data"],
                    fields["uri"],
                    fields["mime_type"]
                );
                MessagePart document =
                    data.IsPresent == uri.IsPresent ? throw step.Invalid("A document has exactly one of data and uri.")
                    : role == Role.User ? translation.Attachments.Read(data, uri, mimeType)
                    : data.IsPresent ? translation.Attachments.Inline(data, mimeType)
                    : translation.Attachments.Uploaded(uri, mimeType);
                translation.Transcript.Add(role, MediaFields.At(document, fields["resolution"]));
                break;
            case "image" or "audio" or "video" when role == Role.User:
                translation.Transcript.Add(
                    role,
                    fields["data"].IsPresent != fields["uri"].IsPresent
                    && (fields["uri"].IsPresent || fields["mime_type"].IsSet)
                        ? MediaFields.At(
                            translation.Attachments.Read(fields["data"], fields["uri"], fields["mime_type"]),
                            fields["resolution"]
                        )
                        : throw step.Invalid("Give either data with a mime_type, or a uri.")
                );
                break;
            case "thought":
                translation.Transcript.Think(
                    string.Concat(fields["summary"].Items().Select(block => block.Object()["text"].Text()))
                );
                translation.Transcript.Sign(fields["signature"]);
                break;
            case "function_call":
                _tools.ReadCall(fields);
                break;
            case "function_result":
                _tools.ReadResult(fields);
                break;
            case "code_execution_call":
                translation.Transcript.Add(Role.Model, CodeCallStep.Read(fields));
                break;
            case "code_execution_result":
                translation.Transcript.Add(Role.Model, CodeResultStep.Read(fields));
                break;
            case "google_search_call" or "google_search_result" or "url_context_call" or "url_context_result":
                translation.Warnings.Add(step.Path, "An earlier lookup is not shown to the model.");
                return;
            case string other:
                throw step.Unsupported(InteractionToolsReader.Feature(other));
        }

        fields.RejectUnknown();
    }

    private AnswerFormat ReadFormat(WireValue responseFormat, WireValue outerMimeType)
    {
        WireValue[] formats = [.. responseFormat.Items()];
        if (
            Array.Find(formats, format => Peek(format, "type") is "image" or "audio" or "video") is
            { IsPresent: true } media
        )
        {
            throw media.Unsupported($"{Peek(media, "type")} output");
        }

        if (formats.Length > 1)
        {
            throw responseFormat.Invalid("Give one text format.");
        }

        WireValue schema = formats is [WireValue only] ? only : responseFormat with { Element = default };
        WireValue mimeType = outerMimeType;
        if (Peek(schema, "type") == "text")
        {
            WireObject text = schema.Object();
            text.Accept("type");
            (schema, mimeType) = (text["schema"], text["mime_type"] is { IsSet: true } inner ? inner : outerMimeType);
            text.RejectUnknown();
        }

        return schema.IsPresent && !mimeType.IsSet ? translation.Json(schema) : translation.Format(mimeType, schema);
    }
}
