using System.Text;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Chat;

/// <summary>Code and its results as Microsoft.Extensions.AI has them.</summary>
internal static class CodeContents
{
    public static CodeInterpreterToolCallContent Write(CodePart code) =>
        new(code.Id) { Inputs = [new DataContent(Encoding.UTF8.GetBytes(code.Code), "text/x-python")] };

    public static CodeInterpreterToolResultContent Write(CodeResultPart result) =>
        new(result.Id)
        {
            Outputs =
            [
                result.Outcome == CodeOutcome.Ok
                    ? new TextContent(result.Output)
                    : new ErrorContent(result.Output) { ErrorCode = $"{result.Outcome}" },
            ],
        };

    /// <summary>A message's text, with any code and results at their places in it.</summary>
    public static IEnumerable<MessagePart> Read(ChatMessage message) =>
        ResponseBuilder.Join([.. message.Contents.Select(Read).OfType<MessagePart>().DefaultIfEmpty(new TextPart(""))]);

    private static MessagePart? Read(AIContent content) =>
        content switch
        {
            TextContent text => new TextPart(text.Text),
            CodeInterpreterToolCallContent call => new CodePart(call.CallId, TextOf(call.Inputs)),
            CodeInterpreterToolResultContent result => new CodeResultPart(
                result.CallId,
                result.Outputs?.Any(output => output is ErrorContent) == true ? CodeOutcome.Failed : CodeOutcome.Ok,
                TextOf(result.Outputs)
            ),
            _ => null,
        };

    private static string TextOf(IList<AIContent>? contents) =>
        string.Concat(
            (contents ?? []).Select(content =>
                content switch
                {
                    TextContent text => text.Text,
                    ErrorContent error => error.Message,
                    DataContent data when data.HasTopLevelMediaType("text") => Encoding.UTF8.GetString(data.Data.Span),
                    _ => $"[{content.GetType().Name} is left out.]",
                }
            )
        );
}
