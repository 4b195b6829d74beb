using Formwork.Decoding;
using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>
/// Lets a model call functions. Whether it calls, which function, and the arguments are separate requests, each bound
/// by its own format. So a call cannot be malformed, and every function keeps its own dialect and references.
/// </summary>
internal sealed class CallingGenerator(IGenerator inner) : SteppedGenerator(inner)
{
    protected override bool IsNeeded(GenerationRequest request) =>
        request.Functions.Count > 0
        || request.Calling.Mode == CallingMode.Any
        || request.Calling.AllowedNames.Count > 0
        || request.Messages.Any(message => message.Calls.Count + message.Results.Count > 0);

    protected override GenerationRequest Present(GenerationRequest request) => Open(request).Answer;

    protected override async Task<Course> PlanAsync(GenerationRequest request, CancellationToken cancellationToken)
    {
        CallDialogue dialogue = Open(request);
        Assessment answer = await Inner.AssessAsync(dialogue.Answer, cancellationToken).ConfigureAwait(false);
        answer = answer with
        {
            Warnings =
            [
                .. answer.Warnings,
                .. dialogue.Functions.SelectMany(function => function.Warnings),
                .. FindOptionsWithoutEffect(request),
            ],
        };
        if (dialogue.Functions.Length == 0 || request.Turn.Next == TurnStep.Thought)
        {
            return new Course(answer, async steps =>
                (await steps.TakeAsync(dialogue.Answer, steps.Send).ConfigureAwait(false)).End
            );
        }

        bool mustCall = request.Calling.Mode == CallingMode.Any;
        Assessment whole = await AssessCallsAsync(dialogue, answer, mustCall, cancellationToken).ConfigureAwait(false);
        return new Course(whole, steps =>
            new CallingTurn(dialogue, steps, mustCall, whole.Limit).WriteAsync(request.Calling.AllowsSeveral)
        );
    }

    private static IEnumerable<RequestWarning> FindOptionsWithoutEffect(GenerationRequest request)
    {
        if (request.Calling.Mode == CallingMode.None && request.Functions.Count > 0)
        {
            yield return new(RequestField.Functions, "Has no effect, since calls are turned off.");
        }

        if (request.Calling.Mode == CallingMode.Any && request.Format is not TextFormat)
        {
            yield return new(RequestField.Format, "Has no effect on this turn, since the model must call a function.");
        }
    }

    private CallDialogue Open(GenerationRequest request)
    {
        RequestRules.Check(request);
        CallRules.Check(request);
        Callable[] functions = Callable.AllowedBy(request);
        request = request with { Messages = CallHistory.Resolve(request.Messages), Calling = new() };
        request = request.Messages.Any(message => message.Results.Count > 0) ? request.Uncorrected() : request;
        return Model.Layout?.Cues is { } cues
            ? new NativeDialogue(request, functions, cues)
            : new PromptedDialogue(request, functions, canBeginAnswers: Model.Layout is not null);
    }

    /// <summary>Makes sure that the first call fits, whichever function it is.</summary>
    private async Task<Assessment> AssessCallsAsync(
        CallDialogue dialogue,
        Assessment whole,
        bool mustCall,
        CancellationToken cancellationToken
    )
    {
        if (dialogue.FirstChoice(mustCall) is { } choice)
        {
            await Inner.AssessAsync(choice, cancellationToken).ConfigureAwait(false);
        }

        // Each assessment reads the whole prompt. Once the bytes of the arguments are few beside the limit, they will
        // do for their tokens.
        bool isFirst = true;
        foreach (
            Callable function in dialogue
                .Functions.Where(function => function.Arguments is not null)
                .OrderByDescending(function => function.ShortestArguments)
        )
        {
            if (!isFirst && function.ShortestArguments <= Math.Max(whole.LeastTokens, whole.Limit / 4))
            {
                return whole with { LeastTokens = Math.Max(whole.LeastTokens, function.ShortestArguments) };
            }

            try
            {
                Assessment call = await Inner
                    .AssessAsync(dialogue.Arguments(dialogue.Answer.Turn, function, whole.Limit), cancellationToken)
                    .ConfigureAwait(false);
                whole = whole with { Limit = call.Limit, LeastTokens = Math.Max(whole.LeastTokens, call.LeastTokens) };
                isFirst = false;
            }
            catch (RequestException fault) when (fault.Field != RequestField.Messages)
            {
                throw new RequestException(
                    fault.Field == RequestField.Format ? RequestField.Functions : fault.Field,
                    $"The arguments of {function.Name}: {fault.Message}"
                );
            }
        }

        return whole;
    }
}
