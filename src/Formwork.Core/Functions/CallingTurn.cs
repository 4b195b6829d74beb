using System.Security.Cryptography;
using Formwork.Looping;
using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>
/// Writes one candidate that may call functions, within a token limit that its text and its arguments share.
/// </summary>
internal sealed class CallingTurn(CallDialogue dialogue, CandidateSteps steps, bool mustCall, int limit)
{
    /// <summary>
    /// The most calls in a turn. Each takes several requests to the model, which do not all count towards the limit.
    /// </summary>
    private const int MaxCalls = 32;

    private TurnSoFar _turn = dialogue.Answer.Turn;
    private CandidateFinished _end = new(0, FinishReason.Stop, Message: null, Tokens: 0);

    public async Task<CandidateFinished> WriteAsync(bool allowsSeveral)
    {
        (Callable? function, Candidate? said) = await dialogue.BeginAsync(steps, mustCall).ConfigureAwait(false);
        _end = said?.End ?? _end;
        _turn = _turn with { Text = said?.Text.Trim() ?? "" };
        try
        {
            while (function is not null && await CallAsync(function).ConfigureAwait(false) && allowsSeveral)
            {
                function = await dialogue.ContinueAsync(steps, _turn).ConfigureAwait(false);
            }
        }
        catch (RequestException) when (_turn.Calls.Count > 0 || _end.Tokens > 0)
        {
            // Planning made sure only of a first call. What has been written since has used up the limit or the
            // context.
            EndEarly($"There was no room for another call within the limit of {limit} tokens.");
        }

        // The only call was a pointless one, so the model answers after all.
        return said is null && _turn.Calls.Count == 0 && _end.Reason == FinishReason.Stop
            ? (await steps.TakeAsync(dialogue.Answer, steps.Send).ConfigureAwait(false)).End
            : _end;
    }

    /// <summary>False if the turn must end.</summary>
    private async Task<bool> CallAsync(Callable function)
    {
        if (_turn.Calls.Count == MaxCalls || _end.Tokens >= limit)
        {
            EndEarly($"The model wanted another call, but a turn has at most {MaxCalls} calls and {limit} tokens.");
            return false;
        }

        Candidate arguments = function.Arguments is null
            ? new Candidate([new TextPart("{}")], new(0, FinishReason.Stop, Message: null, Tokens: 1))
            : await steps
                .TakeAsync(
                    dialogue.Arguments(_turn, function, limit - _end.Tokens) with
                    {
                        Logprobs = dialogue.Answer.Logprobs,
                    }
                )
                .ConfigureAwait(false);
        arguments = LoopTrimmer.Trim(arguments);
        if (arguments.Reason == FinishReason.MaxTokens)
        {
            // Closed early, the arguments would be valid but not what the model meant, and SDKs run a call without
            // reading the finish reason.
            _end = _end with { Tokens = _end.Tokens + arguments.Tokens };
            EndEarly(
                $"The limit of {limit} tokens fell within the arguments of {function.Name}, so that call is left out. "
                    + "Raise the limit."
            );
            return false;
        }

        var call = new FunctionCall(
            function.Name,
            dialogue.ReadArguments(function, arguments.Text),
            $"call_{RandomNumberGenerator.GetHexString(24, lowercase: true)}"
        );
        if ((_turn.Calls.Count > 0 || !mustCall) && dialogue.IsPointless(call, _turn))
        {
            return false;
        }

        steps.Send(new FunctionCalled(0, call, arguments.Logprobs));
        _turn = _turn with { Calls = [.. _turn.Calls, call] };
        _end = _end with
        {
            Message = arguments.End.Message is { } message
                ? $"{_end.Message} The arguments of {function.Name}: {message}".TrimStart()
                : _end.Message,
            Overruled =
            [
                .. _end.Overruled,
                .. arguments.End.Overruled.Select(field => field with { CallId = call.Id }),
            ],
            Tokens = _end.Tokens + arguments.End.Tokens,
        };
        return true;
    }

    private void EndEarly(string message) =>
        _end = _end with { Reason = FinishReason.MaxTokens, Message = $"{_end.Message} {message}".TrimStart() };
}
