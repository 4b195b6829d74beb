using System.Globalization;
using System.Text.RegularExpressions;
using Formwork.Server.Runs;

namespace Formwork.Server.Responses;

/// <summary>A part of a turn as the Responses API has it.</summary>
/// <param name="Run">The response that it belongs to.</param>
/// <param name="Index">Its place in the output, or a place in the input counted from -1 down.</param>
/// <param name="Part">The part.</param>
/// <param name="Role">Whose it is.</param>
internal sealed partial record ResponseItem(Run Run, int Index, MessagePart Part, Role Role = Role.Model)
{
    /// <summary>It names the response and the place, so that a reference needs no table of its own.</summary>
    public string Id =>
        Part switch
        {
            ThoughtPart => "rs",
            FunctionCall => "fc",
            FunctionResult => "fco",
            SearchPart => "ws",
            CodePart => "ci",
            _ => "msg",
        } + $"_{Run.Id[RunKind.Response.IdPrefix.Length..]}_{(Index < 0 ? $"in{~Index}" : $"{Index}")}";

    /// <summary>For code, what came of it.</summary>
    public CodeResultPart? Result { get; init; }

    /// <summary>The items of some parts, counted from 0. Code and its result are one item.</summary>
    public static IEnumerable<ResponseItem> Of(Run run, IReadOnlyList<MessagePart> parts, Role role = Role.Model) =>
        parts
            .Index()
            .Where(each => each.Item is not CodeResultPart)
            .Select(
                (each, index) =>
                    new ResponseItem(run, index, each.Item, role)
                    {
                        Result = parts.ElementAtOrDefault(each.Index + 1) as CodeResultPart,
                    }
            );

    /// <summary>The response and the place in its output that an id names, if it is such an id.</summary>
    public static (string RunId, int Index)? Locate(string id) =>
        OutputId().Match(id) is { Success: true, Groups: var groups }
            ? (
                RunKind.Response.IdPrefix + groups[1].Value,
                int.Parse(groups[2].ValueSpan, CultureInfo.InvariantCulture)
            )
            : null;

    public static object DescribeText(TextPart text) =>
        new
        {
            type = "output_text",
            text = text.Text,
            annotations = Annotations(text),
            logprobs = Array.Empty<object>(),
        };

    public static object DescribeSummary(string text) => new { type = "summary_text", text };

    public static IEnumerable<object> Annotations(TextPart text) =>
        text.CitationsInCharacters()
            .Select(citation => new
            {
                type = "url_citation",
                start_index = citation.Start,
                end_index = citation.End,
                url = citation.Url,
                title = citation.Title,
            });

    /// <param name="status">While it is <c>in_progress</c>, it is given without what a stream sends next.</param>
    public object Describe(string status = RunStatus.Completed)
    {
        bool isOpen = status == RunStatus.InProgress;
        return Part switch
        {
            TextPart text when Role == Role.User => Message(new { type = "input_text", text = text.Text }),
            TextPart text => isOpen ? Message() : Message(DescribeText(text)),
            MediaPart { Kind: not MediaKinds.Image } file => Message(
                new
                {
                    type = "input_file",
                    file_data = $"data:{file.MimeType};base64,{Convert.ToBase64String(file.Data.Span)}",
                }
            ),
            MediaPart media => Message(
                new
                {
                    type = "input_image",
                    detail = "auto",
                    image_url = $"data:{media.MimeType};base64,{Convert.ToBase64String(media.Data.Span)}",
                }
            ),
            ThoughtPart thought => new
            {
                type = "reasoning",
                id = Id,
                summary = isOpen || thought.Text.Length == 0 ? [] : new[] { DescribeSummary(thought.Text) },
                encrypted_content = isOpen ? null : thought.Signature,
            },
            FunctionCall call => new
            {
                type = "function_call",
                id = Id,
                status,
                call_id = call.Id,
                name = call.Name,
                arguments = isOpen ? "" : call.Arguments,
            },
            FunctionResult result => new
            {
                type = "function_call_output",
                id = Id,
                status,
                call_id = result.Id,
                output = result.Content,
            },
            CodePart code => CodeInterpreter.Describe(this, isOpen ? null : code.Code),
            SearchPart search => new
            {
                type = "web_search_call",
                id = Id,
                status,
                action = new
                {
                    type = "search",
                    query = search.Queries[0],
                    queries = search.Queries,
                },
            },
            _ => throw new InvalidOperationException($"A {Part.GetType().Name} is no item."),
        };

        object Message(params object[] content) =>
            new
            {
                type = "message",
                id = Id,
                status,
                role = Role == Role.User ? "user" : "assistant",
                content,
            };
    }

    [GeneratedRegex(@"^[a-z]{2,3}_([a-z0-9]{24})_([0-9]{1,6})\z")]
    private static partial Regex OutputId();
}
