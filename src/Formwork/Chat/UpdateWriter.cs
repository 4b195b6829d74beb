using System.Text;
using System.Text.Json;
using Formwork.Library.Opening;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Chat;

/// <summary>Turns one response's events into the updates of Microsoft.Extensions.AI.</summary>
internal sealed class UpdateWriter
{
    public const string OverruledKey = "overruled";

    private const string WarningsKey = "warnings";

    private readonly string _id = Guid.NewGuid().ToString("N");
    private readonly DateTimeOffset _created = DateTimeOffset.UtcNow;
    private readonly ResponseBuilder _response = new();
    private readonly List<string> _warnings = [];

    public static IEnumerable<string> WarningsOf(GenerationEvent item) =>
        item switch
        {
            GenerationStarted started => started.Warnings.Select(warning =>
                OptionOf(warning.Field) + Faults.Reword(warning.Message)
            ),
            CandidateFinished { Message: { } message } => [message],
            _ => [],
        };

    public static OverruledValue[] OverruledIn(GenerationEvent item) =>
        item is CandidateFinished end ? [.. end.Overruled.Select(field => new OverruledValue(field))] : [];

    /// <summary>Null for an event that has nothing to show yet.</summary>
    public ChatResponseUpdate? Write(GenerationEvent item)
    {
        _warnings.AddRange(WarningsOf(item));
        _response.Add(item);
        switch (item)
        {
            case ThoughtDelta thought:
                return Update(new TextReasoningContent(thought.Text));
            case ThoughtFinished thought:
                return Update(
                    new TextReasoningContent("") { ProtectedData = Convert.ToBase64String(thought.Signature) }
                );
            case TextDelta delta:
                return Update(new TextContent(delta.Text));
            case CodeWritten written:
                return Update(CodeContents.Write(written.Code));
            case CodeRan ran:
                return Update(CodeContents.Write(ran.Result));
            case FunctionCalled { Call: var call }:
                return Update(
                    new FunctionCallContent(
                        call.Id!,
                        call.Name,
                        JsonElement
                            .Parse(call.Arguments)
                            .EnumerateObject()
                            .ToDictionary(member => member.Name, object? (member) => member.Value)
                    )
                );
            case CandidateFinished when _response.CandidateAt(0) is { Supports.Count: > 0 } cited:
                return Update(new TextContent("") { Annotations = Cite(cited) });
            case GenerationFinished finished:
                ChatResponseUpdate last = Update(new UsageContent(Count(finished.Usage)));
                last.FinishReason = _response.CandidateAt(0) switch
                {
                    { Reason: FinishReason.MaxTokens } => ChatFinishReason.Length,
                    { Calls.Count: > 0 } => ChatFinishReason.ToolCalls,
                    _ => ChatFinishReason.Stop,
                };

                // Without a message's id, its properties become the response's.
                last.MessageId = null;
                last.AdditionalProperties = _warnings.Count == 0 ? null : new() { [WarningsKey] = _warnings.ToArray() };
                if (OverruledIn(_response.CandidateAt(0).End) is [_, ..] overruled)
                {
                    (last.AdditionalProperties ??= [])[OverruledKey] = overruled;
                }
                return last;
        }

        return null;
    }

    /// <summary>A warning may count on the edge to name its option.</summary>
    private static string OptionOf(RequestField field) =>
        field switch
        {
            RequestField.Messages => "",
            RequestField.Format => $"{nameof(ChatOptions.ResponseFormat)}: ",
            RequestField.Search or RequestField.Functions or RequestField.Code => $"{nameof(ChatOptions.Tools)}: ",
            RequestField.Calling => $"{nameof(ChatOptions.ToolMode)}: ",
            RequestField.Thinking => $"{nameof(ChatOptions.Reasoning)}: ",
            RequestField.UrlContext => $"{nameof(FormworkChatOptions.ReadsUrls)}: ",
            _ => $"{field}: ",
        };

    // There, the thought is a part of the output, and retrieved text a part of the input.
    private static UsageDetails Count(Usage usage) =>
        new()
        {
            InputTokenCount = usage.PromptTokens + usage.ToolUsePromptTokens,
            CachedInputTokenCount = usage.CachedTokens,
            OutputTokenCount = usage.OutputTokens + usage.ThoughtTokens,
            ReasoningTokenCount = usage.ThoughtTokens,
            TotalTokenCount = usage.TotalTokens,
        };

    private ChatResponseUpdate Update(AIContent content) =>
        new(ChatRole.Assistant, [content])
        {
            ResponseId = _id,
            MessageId = _id,
            CreatedAt = _created,
            ModelId = _response.Started?.Model,
        };

    /// <summary>The regions count characters of the whole answer, where the supports count bytes.</summary>
    private List<AIAnnotation> Cite(Candidate candidate)
    {
        byte[] answer = Encoding.UTF8.GetBytes(candidate.Text);
        int CharactersBefore(int offset) => Encoding.UTF8.GetCharCount(answer, 0, offset);

        return
        [
            .. from support in candidate.Supports
            from citation in support.Citations
            let chunk = _response.Sources!.Chunks[citation.Chunk]
            select new CitationAnnotation
            {
                Title = chunk.Title,
                Url = Uri.TryCreate(chunk.Uri, UriKind.Absolute, out Uri? url) ? url : null,
                Snippet = chunk.Text,
                AnnotatedRegions =
                [
                    new TextSpanAnnotatedRegion
                    {
                        StartIndex = CharactersBefore(support.Start),
                        EndIndex = CharactersBefore(support.End),
                    },
                ],
            },
        ];
    }
}
