using Formwork.Library.Opening;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Typed;

/// <summary>What the options and the response of a typed answer must be.</summary>
internal static class TypedFormat
{
    /// <summary>The schema in some options, which takes the place of the type's own. Null if they have none.</summary>
    /// <exception cref="FormworkException">They ask for text.</exception>
    public static string? SchemaIn(ChatOptions? options) =>
        options?.ResponseFormat switch
        {
            null => null,
            ChatResponseFormatJson json => json.Schema?.GetRawText(),
            _ => throw Faults.Invalid(
                "A typed answer is JSON. Leave out ResponseFormat, or ask for text with GetResponseAsync."
            ),
        };

    /// <summary>The text of the last message. Those before it are calls and their results.</summary>
    /// <exception cref="FormworkException">It is a call that nothing ran.</exception>
    public static string AnswerIn(ChatResponse response) =>
        response.Messages is not [.., var last] ? ""
        : last.Contents.OfType<FunctionCallContent>().FirstOrDefault() is { } call
            ? throw Faults.Invalid(
                $"The model called {call.Name}, and nothing ran it. Wrap the client with UseFunctionInvocation."
            )
        : last.Text;
}
