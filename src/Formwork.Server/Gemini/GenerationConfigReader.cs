using Formwork.Constraints;
using Formwork.Server.Generation;
using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Reads <c>generationConfig</c>.</summary>
internal sealed class GenerationConfigReader(Translation translation, ApiForm form)
{
    public GenerationRequest Read(WireObject config, GenerationRequest request)
    {
        Translation.RequireTextOutput(config["responseModalities"]);
        config.Refuse(
            Features.Audio,
            "speechConfig",
            "audioTimestamp",
            "audioTranscriptionConfig",
            "enableAffectiveDialog",
            "translationConfig"
        );
        config.Refuse(Features.Images, "imageConfig");
        translation.Warnings.NoEffect(
            config,
            "enableEnhancedCivicAnswers",
            "routingConfig",
            "modelSelectionConfig",
            "modelConfig",
            "generationOutputConfig"
        );

        // Unknown fields are refused first: a misspelt responseMimeType is the real fault of a schema that lacks one.
        WireValue mimeType = config["responseMimeType"];
        WireValue[] formats = [config["responseSchema"], config["responseJsonSchema"], config["responseFormat"]];
        request = request with
        {
            MediaResolution = MediaFields.GeminiResolution(config["mediaResolution"]),
            Thinking = ReadThinking(config["thinkingConfig"]),
            Sampling = translation.Sampling(config),
            MaxOutputTokens = translation.Source(RequestField.MaxOutputTokens, config["maxOutputTokens"]).Int32(),
            StopSequences = translation.Source(RequestField.StopSequences, config["stopSequences"]).Texts(),
            CandidateCount = translation.Source(RequestField.CandidateCount, config["candidateCount"]).Int32() ?? 1,
            Logprobs = translation.Logprobs(config["responseLogprobs"], config["logprobs"]),
        };
        config.RejectUnknown();
        if (Array.FindAll(formats, format => format.IsSet) is [WireValue first, WireValue second, ..])
        {
            throw first.Invalid($"Omit this, since {second.Path} is set too.");
        }

        return request with
        {
            Format = ReadFormat(mimeType, formats[0], formats[1], formats[2]),
        };
    }

    public ThinkingOptions ReadThinking(WireValue config)
    {
        WireObject thinking = config.Object();
        (WireValue budget, WireValue level, WireValue include) = (
            thinking["thinkingBudget"],
            thinking["thinkingLevel"],
            thinking["includeThoughts"]
        );
        thinking.RejectUnknown();
        translation.Source(
            RequestField.Thinking,
            budget.IsPresent ? budget
                : include.IsSet ? include
                : config
        );
        ThinkingOptions options = translation.Thinking(level);
        return options with { Budget = budget.Int32() ?? options.Budget, IncludeThoughts = include.Boolean() == true };
    }

    private AnswerFormat ReadFormat(
        WireValue mimeType,
        WireValue schema,
        WireValue jsonSchema,
        WireValue responseFormat
    )
    {
        if (responseFormat.IsSet)
        {
            return ReadResponseFormat(responseFormat, mimeType);
        }

        if (!schema.IsPresent)
        {
            return translation.Format(mimeType, jsonSchema);
        }

        return translation.Format(mimeType, schema) switch
        {
            JsonFormat json => json with
            {
                Dialect = SchemaDialect.Gemini,
                PropertyOrder = form == ApiForm.Vertex ? PropertyOrder.RequiredFirst : PropertyOrder.Alphabetical,
            },
            EnumSchemaFormat bare => bare with { Dialect = SchemaDialect.Gemini },
            AnswerFormat other => other,
        };
    }

    private AnswerFormat ReadResponseFormat(WireValue responseFormat, WireValue outerMimeType)
    {
        AnswerFormat? format = null;
        foreach (WireObject entry in responseFormat.Items().Select(item => item.Object()))
        {
            entry.Refuse(Features.Images, "image");
            entry.Refuse(Features.Audio, "audio");
            entry.Refuse(Features.Video, "video");
            WireObject text = entry["text"].Object();
            (WireValue mimeType, WireValue schema) = (text["mimeType"], text["schema"]);
            entry.RejectUnknown();
            text.RejectUnknown();
            if (mimeType.IsSet && outerMimeType.IsSet)
            {
                translation.Warnings.Add(outerMimeType.Path, $"Has no effect, since {mimeType.Path} is set.");
            }

            format = format is null
                ? translation.Format(mimeType.IsSet || !outerMimeType.IsSet ? mimeType : outerMimeType, schema)
                : throw responseFormat.Invalid("Give one text format.");
        }

        return format ?? AnswerFormat.Text;
    }
}
