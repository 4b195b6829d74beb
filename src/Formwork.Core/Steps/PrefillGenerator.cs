using System.Runtime.CompilerServices;

namespace Formwork.Steps;

/// <summary>
/// Takes a last turn of the model's as the start of its answer. Left among the turns, it would be closed, and the model
/// would begin another.
/// </summary>
internal sealed class PrefillGenerator(IGenerator inner) : DelegatingGenerator(inner)
{
    public override async IAsyncEnumerable<GenerationEvent> GenerateAsync(
        GenerationRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        request = request.Kept is null ? request : request.WithFormatLast();
        await foreach (
            GenerationEvent item in Inner.GenerateAsync(Split(request), cancellationToken).ConfigureAwait(false)
        )
        {
            yield return item;
        }
    }

    private static GenerationRequest Split(GenerationRequest request)
    {
        int count = request.Messages.Reverse().TakeWhile(message => message.Role == Role.Model).Count();
        if (count == 0)
        {
            return request;
        }

        Message last = Message.Alternating([.. request.Messages.TakeLast(count)])[0];
        string? fault =
            count == request.Messages.Count ? "There is no turn of the user's. Add the one that it answers."
            : last.Calls.Count > 0 ? "It has calls, which cannot be continued. Send their results after it."
            : last.Text.Length > 0 && request.Calling.Mode == CallingMode.Any
                ? "Its text cannot be continued, since the model must call a function. Leave it out."
            : null;
        return fault is not null
            ? throw new RequestException(RequestField.Messages, $"The last turn is the model's. {fault}")
            : request with
            {
                Messages = [.. request.Messages.SkipLast(count)],
                AnswerStart = last.Text,

                // The answer has begun, so it is too late for a thought that nobody asked for.
                Thinking =
                    last.Text.Length > 0 && request.Thinking == new ThinkingOptions()
                        ? ThinkingOptions.Off
                        : request.Thinking,
            };
    }
}
