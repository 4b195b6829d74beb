using System.Text.Json.Serialization.Metadata;
using Formwork.Constraints;
using Formwork.Fields;
using Formwork.Formats;
using Formwork.Library.Opening;
using Formwork.Library.Schemas;
using Formwork.Remote.Answers;
using Formwork.Remote.Schemas;
using Microsoft.Extensions.AI;

namespace Formwork.Library.Typed;

/// <summary>
/// Gets a valid answer from a client that Formwork cannot mask, by the checks that remote engines get.
/// </summary>
internal sealed class CheckingAsker
{
    private const int Attempts = 3;
    private const string Fence = "```";

    private readonly IChatClient _client;
    private readonly ChatOptions _options;
    private readonly RemoteFormat _format;
    private readonly bool _isWrapped;

    /// <param name="client">The client.</param>
    /// <param name="options">A copy of the caller's options, which it changes.</param>
    /// <param name="given">The caller's own schema, if there is one.</param>
    /// <param name="type">The answer's type.</param>
    /// <exception cref="FormworkException">The type or the schema is refused.</exception>
    public CheckingAsker(IChatClient client, ChatOptions options, string? given, JsonTypeInfo type)
    {
        // Most services take only a schema of one plain object.
        _isWrapped = given is null && type is not { Kind: JsonTypeInfoKind.Object, PolymorphismOptions: null };
        var format = new JsonFormat(given ?? (_isWrapped ? TypeSchema.OfWrapped(type) : TypeSchema.Of(type)));
        try
        {
            _format = new RemoteFormat(format, AnyModel.Compile(format), SchemaSupport.Vllm);
        }
        catch (Exception fault) when (fault is SchemaException or RequestException)
        {
            throw Faults.Translate(fault)!;
        }

        options.Instructions = $"{options.Instructions}\n\n{_format.Compiled.Instruction}".TrimStart();
        options.ResponseFormat = given is null
            ? ChatResponseFormat.ForJsonSchema(_format.SchemaAt(0)!.Value, "answer")
            : options.ResponseFormat;
        (_client, _options) = (client, options);
    }

    /// <summary>The JSON of the value.</summary>
    /// <exception cref="FormworkException">No attempt gave a valid answer.</exception>
    public async Task<string> AskAsync(Prompt prompt, CancellationToken cancellationToken)
    {
        List<ChatMessage> messages = [.. prompt.Messages];
        var input = new InputText([
            .. messages
                .Where(message => message.Role == ChatRole.User)
                .Select(message => new Message(Role.User, message.Text)),
        ]);
        for (int attempt = 1; ; attempt++)
        {
            ChatResponse response = await _client
                .GetResponseAsync([.. messages], _options, cancellationToken)
                .ConfigureAwait(false);
            string answer = WithoutFence(TypedFormat.AnswerIn(response).Trim());
            if (Judge(answer, input) is not { } miss)
            {
                return _isWrapped ? JsonText.Parse(answer).Member(TypeSchema.WrappedName).GetRawText() : answer;
            }

            // The same limit would cut the next answer too.
            if (response.FinishReason == ChatFinishReason.Length || attempt == Attempts)
            {
                throw new FormworkException(
                    FormworkFailure.Model,
                    response.FinishReason == ChatFinishReason.Length
                        ? $"{miss.Fault} It reached the token limit. Raise MaxOutputTokens."
                        : $"The client gave no valid answer in {Attempts} attempts. {miss.Fault} "
                            + "Use a stronger model or a simpler type."
                );
            }

            // A service that keeps the conversation needs only what is new.
            _options.ConversationId = response.ConversationId;
            messages = response.ConversationId is null ? [.. messages, .. response.Messages] : [];
            messages.Add(new(ChatRole.User, miss.Advice("Write the whole answer again, correctly, and nothing else.")));
        }
    }

    private static string WithoutFence(string text) =>
        text.StartsWith(Fence, StringComparison.Ordinal)
        && text.EndsWith(Fence, StringComparison.Ordinal)
        && text.IndexOf('\n', StringComparison.Ordinal) is > 0 and int start
            ? text[start..^Fence.Length].Trim()
            : text;

    private Miss? Judge(string answer, InputText input)
    {
        var text = new CheckedText(_format);
        return answer.Length == 0 ? Miss.Empty
            : !text.TryAppend(answer) ? Miss.At(_format, text.ToString(), answer[text.Length..])
            : !text.IsComplete ? Miss.At(_format, text.ToString(), refused: null)
            : RemoteNotes.FindMisquote(_format, input, answer);
    }
}
