using System.Text.Json;
using Formwork.Server.Files;
using Formwork.Server.Generation;
using Formwork.Server.Runs;
using Formwork.Server.Wire;
using Formwork.Thinking;

namespace Formwork.Server.Responses;

/// <summary>Reads a response's <c>input</c>: a text, or a list of items.</summary>
internal sealed class ResponseInputReader(Translation translation, Runner runner)
{
    private readonly Dictionary<string, Run> _referenced = [];

    /// <summary>The texts of its system and developer messages.</summary>
    public List<string> Instructions { get; } = [];

    private Transcript Transcript => translation.Transcript;

    public void Read(WireValue input)
    {
        foreach (WireValue item in input.Items())
        {
            if (item.Kind == JsonValueKind.String)
            {
                Transcript.Say(Role.User, item.RequiredText());
            }
            else
            {
                ReadItem(item);
            }
        }
    }

    private void ReadItem(WireValue item)
    {
        WireObject fields = item.Replayed().Object();
        switch (
            fields["type"].Text()
            ?? (fields["role"].IsPresent || !fields["id"].IsPresent ? "message" : "item_reference")
        )
        {
            case "message":
                ReadMessage(item);
                break;
            case "function_call":
                Transcript.Call(
                    new(fields["name"].RequiredText(), fields["arguments"].ArgumentsText(), fields["call_id"].Text())
                );
                break;
            case "function_call_output":
                IEnumerable<string> texts = fields["output"].Items().Select(ReadText);
                Transcript.Return(
                    new(fields["name"].Text(), Message.JoinTexts(texts), fields["call_id"].RequiredText())
                );
                break;
            case "reasoning":
                WireValue parts = fields["content"].IsSet ? fields["content"] : fields["summary"];
                Transcript.Think(Message.JoinTexts(parts.Items().Select(part => part.Object()["text"].Text())));
                Transcript.Sign(fields["encrypted_content"]);
                break;
            case "code_interpreter_call":
                CodeInterpreter.ReadItem(fields, Transcript);
                break;
            case "item_reference":
                ReadReference(fields["id"]);
                break;
            case "web_search_call":
                translation.Warnings.Add(item.Path, "An earlier lookup is not shown to the model.");
                break;
            case string other:
                throw item.Unsupported($"items of the type {ApiException.Quote(other)}");
        }
    }

    private void ReadMessage(WireValue item)
    {
        WireValue role = item.Object()["role"];
        string speaker = role.Choice("user", "assistant", "system", "developer") ?? throw role.Missing();
        WireObject message = (speaker == "assistant" ? item.Replayed() : item).Object();
        WireValue content = message["content"];
        message.Accept("type", "role", "id", "status", "phase");
        message.RejectUnknown();
        foreach (WireValue part in content.IsPresent ? content.Items() : throw content.Missing())
        {
            if (speaker is "user" or "assistant")
            {
                Transcript.Add(speaker == "user" ? Role.User : Role.Model, ReadPart(part));
            }
            else
            {
                Instructions.Add(ReadText(part));
            }
        }

        if (speaker is "system" or "developer" && !Transcript.IsEmpty)
        {
            translation.Warnings.Add(item.Path, "This was moved to the system instruction, before the turns.");
        }
    }

    private string ReadText(WireValue part) =>
        ReadPart(part) is TextPart text ? text.Text : throw part.Unsupported("images here");

    private MessagePart ReadPart(WireValue value)
    {
        if (value.Kind == JsonValueKind.String)
        {
            return new TextPart(value.RequiredText());
        }

        WireObject part = value.Object();
        MessagePart read = part["type"].RequiredText() switch
        {
            "input_text" or "output_text" or "text" => new TextPart(part["text"].RequiredText()),
            "refusal" => new TextPart(part["refusal"].RequiredText()),
            "input_image" or "input_file" when part["file_id"] is { IsSet: true } id => translation.Attachments.Read(
                data: default,
                id,
                mimeType: default
            ),
            "input_image" => Attachments.ReadMediaUrl(part["image_url"]),
            "input_file" when part["file_url"] is { IsSet: true } url => throw url.Unsupported("files from URLs"),
            "input_file" => translation.Attachments.DataUrl(part["file_data"]),
            string other => throw value.Unsupported($"content of the type {ApiException.Quote(other)}"),
        };
        if (part["filename"].Text() is { } name && read is DocumentPart document)
        {
            read = document with { Name = name };
        }

        part.Accept("annotations", "logprobs");
        read = MediaFields.At(read, part["detail"]);
        translation.Warnings.NoEffect(part, "prompt_cache_breakpoint");
        part.RejectUnknown();
        return read;
    }

    private void ReadReference(WireValue id)
    {
        ResponseItem? item = null;
        if (ResponseItem.Locate(id.RequiredText()) is (string runId, int index))
        {
            Run run = _referenced[runId] = _referenced.GetValueOrDefault(runId)
                ?? runner.Find(RunKind.Response, translation.Exchange.Owner, runId).Current;
            item = ResponseItem.Of(run, run.Output ?? []).ElementAtOrDefault(index);
        }

        MessagePart? part = item?.Part;
        translation.Attachments.Count((part as TextPart)?.Text.Length ?? (part as FunctionCall)?.Arguments.Length ?? 0);
        switch (part)
        {
            case null:
                throw ApiException.NotFound(
                    $"{id.Path}: There is no item {ApiException.Quote(id.RequiredText())} in a stored response's output. "
                        + "Send the item itself."
                );
            case ThoughtPart thought:
                string text = ThoughtSignature.Read(thought.Signature) ?? "";
                translation.Attachments.Count(text.Length);
                Transcript.Think(text);
                break;
            case CodePart code when item!.Result is { } result:
                translation.Attachments.Count(code.Code.Length + result.Output.Length);
                Transcript.Add(Role.Model, code);
                Transcript.Add(Role.Model, result);
                break;
            default:
                Transcript.Add(Role.Model, part);
                break;
        }
    }
}
