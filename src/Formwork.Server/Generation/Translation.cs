using Formwork.Server.Files;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>One request on its way from an edge's words into a <see cref="GenerationRequest"/>.</summary>
internal sealed class Translation(
    Exchange exchange,
    Attachments attachments,
    Additions additions,
    Caches.CacheStore caches,
    bool isLenient
)
{
    private readonly Dictionary<RequestField, string> _paths = [];

    public Exchange Exchange => exchange;

    public Warnings Warnings => exchange.Warnings;

    public Attachments Attachments => attachments;

    public Transcript Transcript { get; } = new(exchange.Warnings);

    public Toolbox Tools => field ??= new(this, isLenient);

    public Caches.CachedStart Cache => field ??= new(caches, this);

    public bool Explains => additions.Explain.Boolean() == true;

    /// <summary>Adds what holds for every edge: whose request it is, and Formwork's own options.</summary>
    public GenerationRequest Complete(GenerationRequest request)
    {
        if (Explains && !request.Explains)
        {
            Warnings.Add(
                additions.Explain.Path,
                "Has an effect only on a JSON or enum answer from generateContent or streamGenerateContent."
            );
        }

        return request with
        {
            CacheScope = exchange.Owner,
            IsBackground = exchange.IsBatch,
            Sampling = request.Sampling with { CorrectsBias = additions.CorrectsBias },
        };
    }

    /// <summary>
    /// Notes where a part of the request came from, so that a refusal or a warning can name it as the client did.
    /// </summary>
    public WireValue Source(RequestField part, WireValue value)
    {
        _paths[part] = value.Path;
        return value;
    }

    public string PathOf(RequestField part) => _paths.GetValueOrDefault(part, "request");

    /// <summary>JSON that fits a JSON Schema, or any JSON if there is none.</summary>
    public JsonFormat Json(WireValue schema) =>
        new(Source(RequestField.Format, schema).Schema() ?? "{}") { Lenient = isLenient };

    /// <summary>The format that a MIME type and a JSON Schema ask for together.</summary>
    public AnswerFormat Format(WireValue mimeType, WireValue schema)
    {
        Source(RequestField.Format, schema);
        return mimeType.Text()?.Split(';')[0].Trim().ToUpperInvariant() switch
        {
            "APPLICATION/JSON" or "APPLICATION_JSON" => Json(schema),
            "TEXT/X.ENUM" => new EnumSchemaFormat(
                schema.Schema()
                    ?? throw schema.Invalid(
                        """text/x.enum needs a schema, such as {"type": "string", "enum": ["yes", "no"]}."""
                    )
            ),
            null or "" or "TEXT/PLAIN" or "TEXT_PLAIN" or "MIME_TYPE_UNSPECIFIED" => schema.IsPresent
                ? throw mimeType.Invalid(
                    "A schema is not supported with text/plain, the default. "
                        + $"Set this to application/json or text/x.enum, or remove {schema.Path}."
                )
                : AnswerFormat.Text,
            _ => throw mimeType.Invalid(
                $"{ApiException.Quote(mimeType.RequiredText())} is not one of text/plain, application/json, "
                    + "text/x.enum."
            ),
        };
    }

    /// <summary>The sampling options, which every edge names alike.</summary>
    public SamplingOptions Sampling(WireObject fields) =>
        new()
        {
            Temperature = Source(RequestField.Temperature, fields["temperature"]).Number(),
            TopP = Source(RequestField.TopP, fields["topP"]).Number(),
            TopK = Source(RequestField.TopK, fields["topK"]).Int32(),
            PresencePenalty = Source(RequestField.PresencePenalty, fields["presencePenalty"]).Number(),
            FrequencyPenalty = Source(RequestField.FrequencyPenalty, fields["frequencyPenalty"]).Number(),
            Seed = fields["seed"].Int64(),
        };

    /// <summary>Log probabilities, which one field turns on and another counts.</summary>
    public int? Logprobs(WireValue wanted, WireValue count) =>
        (wanted.Boolean(), Source(RequestField.Logprobs, count).Int32()) switch
        {
            (true, var top) => top ?? 0,
            (_, null or 0) => null,
            _ => throw count.Invalid($"This needs {wanted.Path} to be true."),
        };

    /// <summary>Refuses any output but text.</summary>
    public static void RequireTextOutput(WireValue modalities)
    {
        foreach (WireValue modality in modalities.Items())
        {
            if (
                modality.Choice("text", "image", "audio", "video", "document", "modality_unspecified")
                is not (null or "text" or "modality_unspecified")
                    and { } other
            )
            {
                throw modality.Unsupported($"{other} output");
            }
        }
    }

    /// <summary>The thinking that a level asks for, in any edge's words.</summary>
    public ThinkingOptions Thinking(WireValue level) =>
        (level.IsSet ? Source(RequestField.Thinking, level) : level).Choice(
            "none",
            "minimal",
            "low",
            "medium",
            "high",
            "xhigh",
            "max",
            "thinking_level_unspecified"
        ) switch
        {
            "none" => ThinkingOptions.Off,
            "minimal" => new() { Level = ThinkingLevel.Minimal },
            "low" => new() { Level = ThinkingLevel.Low },
            "medium" => new() { Level = ThinkingLevel.Medium },
            "high" => new() { Level = ThinkingLevel.High },
            "xhigh" or "max" => new() { Level = ThinkingLevel.ExtraHigh },
            _ => new(),
        };
}
