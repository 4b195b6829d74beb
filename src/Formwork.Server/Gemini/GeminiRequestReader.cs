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
        body.Refuse(Features.CachedContent, "cachedContent");
        body.Refuse(Features.Continuation, "continuationToken");
        body.Refuse("Model Armor", "modelArmorConfig");
        translation.Warnings.NoEffect(body, "safetySettings", "labels", "serviceTier", "store", "generationOutputConfig");
        ReadTools(body["tools"], body["toolConfig"].Object());

        foreach (WireValue content in translation.Source(RequestField.Messages, body["contents"]).Items())
        {
            ReadContent(content.Object());
        }

        var request = new GenerationRequest { SystemInstruction = ReadSystemInstruction(body["systemInstruction"]), Messages = translation.Messages() };
        WireObject config = body["generationConfig"].Object();
        body.RejectUnknown();
        return new GenerationConfigReader(translation, form).Read(config, request);
    }

    private void ReadContent(WireObject content)
    {
        WireValue parts = content["parts"];
        WireValue role = content["role"];
        content.RejectUnknown();

        // Parts come first, so that a function's result is refused for what it is and not for its role.
        List<string> texts = ReadParts(parts);
        if (!parts.IsSet)
        {
            throw parts.Invalid("""Give at least one part, such as {"text": "Hello"}.""");
        }

        Role speaker = role.Choice("user", "model") == "model" ? Role.Model : Role.User;
        texts.ForEach(text => translation.Say(speaker, text));
    }

    private string ReadSystemInstruction(WireValue instruction)
    {
        WireObject content = instruction.Object();
        content.Accept("role");
        List<string> texts = ReadParts(content["parts"]);
        content.RejectUnknown();
        return string.Join("\n\n", texts);
    }

    private List<string> ReadParts(WireValue parts) => [.. parts.Items().Select(part => ReadPart(part.Object())).OfType<string>()];

    /// <summary>A part's text, or null for one that the model is not shown.</summary>
    private string? ReadPart(WireObject part)
    {
        part.Refuse(Features.FunctionCalling, "functionCall", "functionResponse", "toolCall", "toolResponse");
        part.Refuse(Features.CodeExecution, "executableCode", "codeExecutionResult");
        part.Refuse(Features.Video, "videoMetadata");
        part.Refuse(Features.Audio, "audioTranscription", "audioMetadata", "speechMetadata");
        translation.Warnings.NoEffect(part, "thoughtSignature", "mediaResolution", "mediaProcessing", "partMetadata", "documentMetadata", "spreadsheetMetadata");
        (WireValue text, WireValue inline, WireValue file) = (part["text"], part["inlineData"], part["fileData"]);
        bool isThought = part["thought"].Boolean() == true;
        part.RejectUnknown();
        if (isThought)
        {
            translation.LeaveOutThought(part.Path);
            return null;
        }

        return (text.IsPresent, inline.IsPresent, file.IsPresent) switch
        {
            (true, false, false) => text.Text(),
            (false, true, false) => ReadFile(inline.Object(), "data", (data, type) => Files.Attachments.Inline(data, type)),
            (false, false, true) => ReadFile(file.Object(), "fileUri", translation.Attachments.Uploaded),
            (false, false, false) when part["thoughtSignature"].IsSet => null,
            _ => throw ApiException.Invalid("A part has exactly one of text, inlineData and fileData.", part.Path),
        };
    }

    private static string ReadFile(WireObject file, string sourceField, Func<WireValue, WireValue, string> read)
    {
        (WireValue source, WireValue mimeType) = (file[sourceField], file["mimeType"]);
        file.Accept("displayName");
        file.RejectUnknown();
        return read(source, mimeType);
    }

    private void ReadTools(WireValue tools, WireObject toolConfig)
    {
        WireObject calling = toolConfig["functionCallingConfig"].Object();
        string? mode = calling["mode"].Choice("AUTO", "ANY", "NONE", "VALIDATED", "MODE_UNSPECIFIED");
        foreach (WireObject tool in tools.Items().Select(tool => tool.Object()))
        {
            translation.RequireNoCalls(tool["functionDeclarations"], areForbidden: mode == "NONE");
            tool.Refuse(Features.Search, "googleSearch", "googleSearchRetrieval", "enterpriseWebSearch", "exaAiSearch", "parallelAiSearch", "retrieval");
            tool.Refuse(Features.UrlContext, "urlContext");
            tool.Refuse(Features.CodeExecution, "codeExecution");
            tool.Refuse("this tool", "googleMaps", "fileSearch", "computerUse", "mcpServers");
            tool.RejectUnknown();
        }

        if (mode == "ANY")
        {
            throw calling["mode"].Unsupported(Features.FunctionCalling);
        }

        translation.Warnings.NoEffect(calling, "allowedFunctionNames", "streamFunctionCallArguments");
        translation.Warnings.NoEffect(toolConfig, "retrievalConfig", "includeServerSideToolInvocations");
        calling.RejectUnknown();
        toolConfig.RejectUnknown();
    }
}
