using Formwork.Formats;

namespace Formwork.Server.Interactions;

internal sealed record TextStep(Role Role, string Text) : Step
{
    public override string Type => Role == Role.Model ? "model_output" : "user_input";

    public IReadOnlyList<UrlCitation> Citations { get; init; } = [];

    private IEnumerable<object>? Annotations =>
        Citations.Count == 0
            ? null
            : Citations.Select(citation => new
            {
                type = "url_citation",
                url = citation.Url,
                title = citation.Title,
                start_index = citation.Start,
                end_index = citation.End,
            });

    public override object Describe() => new { type = Type, content = new[] { AsContent() } };

    public override object AsContent() =>
        new
        {
            type = "text",
            text = Text,
            annotations = Annotations,
        };

    public override object Opening() => new { type = Type };

    public override IEnumerable<StepDelta> Deltas() =>
        [
            new(Text, text => new { type = "text", text }),
            .. Annotations is null
                ? (StepDelta[])[]
                : [new(Text: null, _ => new { type = "text_annotation_delta", annotations = Annotations })],
        ];
}

internal sealed record MediaStep(MediaPart Part) : Step
{
    public override string Type => "user_input";

    public override object Describe() =>
        new
        {
            type = Type,
            content = new[]
            {
                new
                {
                    type = Part.Kind == MediaKinds.None ? "document" : Part.MimeType.Split('/')[0],
                    mime_type = Part.MimeType,
                    data = Part.Data,
                },
            },
        };
}

/// <param name="Summary">The whole thought if the request asked for it, and else empty.</param>
/// <param name="Signature">Null until the thought is over.</param>
internal sealed record ThoughtStep(string Summary, byte[]? Signature) : Step
{
    public override string Type => "thought";

    public override object Describe() =>
        new
        {
            type = Type,
            summary = Summary.Length == 0 ? null : new[] { new { type = "text", text = Summary } },
            signature = Signature,
        };

    public override object Opening() => new { type = Type };

    public override IEnumerable<StepDelta> Deltas() =>
        [
            new(Summary, text => new { type = "thought_summary", content = new { type = "text", text } }),
            .. Signature is null
                ? (StepDelta[])[]
                : [new(Text: null, _ => new { type = "thought_signature", signature = Signature })],
        ];
}

internal sealed record CallStep(FunctionCall Call) : Step
{
    public override string Type => "function_call";

    public override object Describe() =>
        new
        {
            type = Type,
            id = Call.Id,
            name = Call.Name,
            arguments = JsonText.Parse(Call.Arguments),
        };

    public override object Opening() =>
        new
        {
            type = Type,
            id = Call.Id,
            name = Call.Name,
            arguments = new { },
        };

    public override IEnumerable<StepDelta> Deltas() =>
        [new(Text: null, _ => new { type = "arguments_delta", arguments = Call.Arguments })];
}

internal sealed record ResultStep(FunctionResult Result) : Step
{
    public override string Type => "function_result";

    public override object Describe() =>
        new
        {
            type = Type,
            call_id = Result.Id,
            name = Result.Name,
            result = Result.Content,
        };
}
