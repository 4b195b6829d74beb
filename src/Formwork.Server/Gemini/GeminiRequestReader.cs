using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Reads the body of generateContent.</summary>
internal sealed class GeminiRequestReader(Translation translation, ApiForm form)
{
    public GenerationRequest Read(WireObject body)
    {
        // The path names the model. Some clients repeat it here.
        body.Accept("model");
        body.Refuse(Features.Continuation, "continuationToken");
        body.Refuse("Model Armor", "modelArmorConfig");
        translation.Warnings.NoEffect(
            body,
            "safetySettings",
            "labels",
            "serviceTier",
            "store",
            "generationOutputConfig"
        );
        translation.Cache.Open(body["cachedContent"]);
        GenerationRequest request = translation.Cache.Apply(ReadPrompt(body));
        WireObject config = body["generationConfig"].Object();
        body.RejectUnknown();
        return new GenerationConfigReader(translation, form).Read(config, request);
    }

    /// <summary>Reads the fields that a cache has too: the instruction, the turns and the tools.</summary>
    public GenerationRequest ReadPrompt(WireObject body)
    {
        new ToolsReader(translation).Read(body["tools"], body["toolConfig"].Object());

        foreach (WireValue content in translation.Source(RequestField.Messages, body["contents"]).Items())
        {
            ReadContent(
                (
                    content.Object()["role"].Text()?.ToUpperInvariant() is "MODEL" or "FUNCTION" or "TOOL"
                        ? content.Replayed()
                        : content
                ).Object()
            );
        }

        var request = new GenerationRequest
        {
            SystemInstruction = ReadSystemInstruction(body["systemInstruction"]),
            Messages = translation.Transcript.Messages(),
        };
        return translation.Tools.Apply(request);
    }

    private void ReadContent(WireObject content)
    {
        WireValue parts = content["parts"];
        WireValue role = content["role"];
        content.RejectUnknown();

        if (!parts.IsSet)
        {
            throw parts.Invalid("""Give at least one part, such as {"text": "Hello"}.""");
        }

        // Older SDKs give results a role of their own.
        Role speaker =
            role.Text() is "function" or "tool" || role.Choice("user", "model") != "model" ? Role.User : Role.Model;
        foreach (WireValue part in parts.Items())
        {
            WireObject fields = (part.Object()["functionResponse"].IsPresent ? part.Replayed() : part).Object();

            // Some clients repeat the turn's role in each of its parts.
            fields.Accept("role");
            ReadPart(fields, speaker);
        }
    }

    private string ReadSystemInstruction(WireValue instruction)
    {
        WireObject content = instruction.Object();
        content.Accept("role");
        string[] texts = [.. content["parts"].Items().Select(part => ReadText(part.Object()))];
        content.RejectUnknown();
        return string.Join("\n\n", texts);
    }

    private void ReadPart(WireObject part, Role speaker)
    {
        Transcript transcript = translation.Transcript;
        (WireValue call, WireValue result, WireValue signature, bool isThought) = (
            part["functionCall"],
            part["functionResponse"],
            part["thoughtSignature"],
            part["thought"].Boolean() == true
        );
        bool hasContent = part["text"].IsPresent || part["inlineData"].IsPresent || part["fileData"].IsPresent;
        (WireValue code, WireValue output) = (part["executableCode"], part["codeExecutionResult"]);
        if (new[] { call, result, code, output }.Count(kind => kind.IsPresent) + (hasContent ? 1 : 0) > 1)
        {
            throw OneKindOnly(part);
        }

        if (call.IsPresent)
        {
            ReadCall(call.Object());
        }
        else if (result.IsPresent)
        {
            ReadResult(result.Object());
        }
        else if (code.IsPresent || output.IsPresent)
        {
            transcript.Add(
                Role.Model,
                code.IsPresent ? CodeParts.ReadCode(code.Object()) : CodeParts.ReadResult(output.Object())
            );
        }
        else if (isThought || (!hasContent && signature.IsSet))
        {
            transcript.Think(part["text"].Text());
        }
        else if (
            speaker == Role.User
            && !part["text"].IsPresent
            && part["inlineData"].IsPresent != part["fileData"].IsPresent
        )
        {
            transcript.Add(Role.User, ReadAttachment(part));
            RejectOtherKinds(part, isFile: true);
            transcript.Sign(signature);
            return;
        }
        else
        {
            transcript.Say(speaker, ReadText(part));
            transcript.Sign(signature);
            return;
        }

        RejectOtherKinds(part);
        transcript.Sign(signature);
    }

    private MessagePart ReadAttachment(WireObject part)
    {
        MessagePart file = part["inlineData"].IsPresent
            ? ReadFile(part["inlineData"].Object(), "data", (data, type) =>
                translation.Attachments.Read(data.IsPresent ? data : throw data.Missing(), uri: default, type)
            )
            : ReadFile(part["fileData"].Object(), "fileUri", (uri, type) =>
                translation.Attachments.Read(data: default, uri, type)
            );
        WireObject resolution = part["mediaResolution"].Object();
        file = MediaFields.At(file, MediaFields.GeminiResolution(resolution["level"]));
        translation.Warnings.NoEffect(resolution, "numTokens");
        resolution.RejectUnknown();
        return MediaFields.Clipped(file, part["videoMetadata"]);
    }

    private void ReadCall(WireObject call)
    {
        (WireValue name, WireValue arguments, WireValue id) = (call["name"], call["args"], call["id"]);
        call.Refuse("partial calls", "partialArgs", "willContinue");
        call.RejectUnknown();
        translation.Transcript.Call(new FunctionCall(name.RequiredText(), arguments.Arguments(), id.Text()));
    }

    private void ReadResult(WireObject result)
    {
        (WireValue name, WireValue response, WireValue id) = (result["name"], result["response"], result["id"]);
        result.Refuse("files in a function's result", "parts");
        translation.Warnings.NoEffect(result, "willContinue", "scheduling");
        result.RejectUnknown();
        translation.Transcript.Return(
            new FunctionResult(name.IsSet ? name.Text() : null, response.Json() ?? "{}", id.Text())
        );
    }

    private void RejectOtherKinds(WireObject part, bool isFile = false)
    {
        if (!isFile)
        {
            part.Refuse("this apart from a film in a turn of the user's", "videoMetadata");
            translation.Warnings.NoEffect(part, "mediaResolution");
        }

        part.Refuse("the calls of tools on a server", "toolCall", "toolResponse");
        part.Refuse(Features.Audio, "audioTranscription", "audioMetadata", "speechMetadata");
        translation.Warnings.NoEffect(
            part,
            "mediaProcessing",
            "partMetadata",
            "documentMetadata",
            "spreadsheetMetadata"
        );
        part.RejectUnknown();
    }

    /// <summary>A part's text, or its file's.</summary>
    private string ReadText(WireObject part)
    {
        (WireValue text, WireValue inline, WireValue file) = (part["text"], part["inlineData"], part["fileData"]);
        part.Accept("thought");
        RejectOtherKinds(part);
        return (text.IsPresent, inline.IsPresent, file.IsPresent) switch
        {
            (true, false, false) => text.RequiredText(),
            (false, true, false) => ReadFile(inline.Object(), "data", translation.Attachments.Inline).Text,
            (false, false, true) => ReadFile(file.Object(), "fileUri", translation.Attachments.Uploaded).Text,
            _ => throw OneKindOnly(part),
        };
    }

    private static ApiException OneKindOnly(WireObject part) =>
        ApiException.Invalid(
            "A part has exactly one of text, inlineData, fileData, functionCall, functionResponse, executableCode and "
                + "codeExecutionResult.",
            part.Path
        );

    private static T ReadFile<T>(WireObject file, string sourceField, Func<WireValue, WireValue, T> read)
    {
        (WireValue source, WireValue mimeType) = (file[sourceField], file["mimeType"]);
        string? name = file["displayName"].Text();
        file.RejectUnknown();
        T part = read(source, mimeType);
        return name is not null && part is DocumentPart document && document with { Name = name } is T named
            ? named
            : part;
    }
}
