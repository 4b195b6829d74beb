using System.Diagnostics;
using System.Security.Cryptography;
using Formwork.Steps;
using Formwork.Telemetry;
using Formwork.Thinking;

namespace Formwork.Code;

/// <summary>
/// Writes one candidate in rounds: the model answers, or it writes code and is asked again with the result. Thoughts
/// and text share the token limit. Each piece of code has that limit to itself, so it cannot crowd out the answer.
/// </summary>
internal sealed class CodeTurn(
    IGenerator model,
    CodeConversation conversation,
    Assessment first,
    CandidateSteps steps,
    CodeSession session
)
{
    private const int MaxRuns = 10;

    /// <summary>How often the model may try again after code that failed. Gemini allows as many.</summary>
    private const int MaxRetries = 5;

    /// <summary>Outputs are shortened until the answer has this many tokens, or half of those that it had.</summary>
    private const int AnswerTokens = 1024;

    private const int ShortestOutput = 200;

    private readonly List<Message> _rounds = [];
    private readonly List<string> _notes = [];
    private readonly List<CodeResultPart> _results = [];
    private int _thoughtTokens;
    private int _textTokens;
    private int _codeTokens;
    private int _promptGrowth;

    /// <param name="mayRun">False where only earlier turns have code.</param>
    public async Task<CandidateFinished> WriteAsync(bool mayRun)
    {
        GenerationRequest request = conversation.First;
        while (true)
        {
            var calls = new List<FunctionCalled>();
            Candidate round = await steps.TakeAsync(request, item => PassOn(item, calls)).ConfigureAwait(false);
            ILookup<bool, FunctionCalled> isCode = calls.ToLookup(called =>
                mayRun && called.Call.Name == conversation.Function.Name
            );
            _thoughtTokens += round.ThoughtTokens;
            if (isCode.Contains(true))
            {
                await RunAsync(round, [.. isCode[true].Select(called => called.Call)]).ConfigureAwait(false);
                mayRun = CanGoOn();
            }
            else if (mayRun && round is { Reason: FinishReason.MaxTokens, Text: "", Calls: [] })
            {
                _codeTokens += round.Tokens;
                _notes.Add("The token limit fell within a piece of code, which was not run. Raise the limit.");
                mayRun = false;
            }
            else
            {
                _textTokens += round.Tokens;
                return End(round, isCode[false]);
            }

            // Only the caller can give the result of one of its own functions.
            if (isCode.Contains(false))
            {
                return End(round, isCode[false]);
            }

            (request, mayRun) = await FitAsync(mayRun).ConfigureAwait(false);
        }
    }

    private void PassOn(GenerationEvent item, List<FunctionCalled> calls)
    {
        if (item is FunctionCalled called)
        {
            calls.Add(called);
        }
        else
        {
            steps.Send(
                item is FieldsExplained explained
                    ? explained with
                    {
                        Fields =
                        [
                            .. explained.Fields.Select(note =>
                                note with
                                {
                                    Quote = conversation.InOriginal(note.Quote),
                                }
                            ),
                        ],
                    }
                    : item
            );
        }
    }

    private async Task RunAsync(Candidate round, FunctionCall[] calls)
    {
        // The engine counts a round's text and code together.
        long length = round.Text.Length + round.Calls.Sum(call => call.Arguments.Length);
        int codeTokens = (int)((long)round.Tokens * calls.Sum(call => call.Arguments.Length) / length);
        (_codeTokens, _textTokens) = (_codeTokens + codeTokens, _textTokens + round.Tokens - codeTokens);

        List<MessagePart> parts = [];
        if (round.Signature is { } signature)
        {
            parts.Add(new ThoughtPart(ThoughtSignature.Read(signature) ?? ""));
        }

        if (round.Text.Length > 0)
        {
            parts.Add(new TextPart(round.Text.Trim()));

            // Clients join the texts before and after code, and a sentence must not run on from one into the other.
            steps.Send(new TextDelta(0, round.Text.EndsWith('\n') ? "" : "\n", []));
        }

        foreach (FunctionCall call in calls.Take(MaxRuns - _results.Count))
        {
            var code = new CodePart(RandomNumberGenerator.GetHexString(24, lowercase: true), CodeFunction.CodeOf(call));
            steps.Send(new CodeWritten(0, code));
            using Activity? span = Spans.StartTool("code_execution");
            CodeResultPart result = await session.RunAsync(code, steps.Cancellation).ConfigureAwait(false);
            steps.Send(new CodeRan(0, result));
            _results.Add(result);
            parts.AddRange(code, result);
        }

        _rounds.Add(new Message(Role.Model, parts));
    }

    private bool CanGoOn()
    {
        int failures = _results.Count(result => result.Outcome != CodeOutcome.Ok);
        if (_results.Count < MaxRuns && failures <= MaxRetries)
        {
            return true;
        }

        _notes.Add($"The model was made to answer after {_results.Count} runs of code, of which {failures} failed.");
        return false;
    }

    /// <summary>The next request, with as much of the rounds as leaves room for an answer.</summary>
    private async Task<(GenerationRequest Request, bool MayRun)> FitAsync(bool mayRun)
    {
        if (!mayRun)
        {
            session.Dispose();
        }

        int longest = _results.Select(result => result.Output.Length).DefaultIfEmpty().Max();
        int length = longest;
        for (int skipped = 0; skipped < _rounds.Count;)
        {
            GenerationRequest request = WithinLimits(conversation.After(_rounds.Skip(skipped), mayRun, length));
            if (await FitsAsync(request).ConfigureAwait(false))
            {
                if (length < longest || skipped > 0)
                {
                    _notes.Add("The context had room for only a part of the code and what it printed.");
                }

                return (request, mayRun);
            }

            (length, skipped) = length > ShortestOutput ? (length / 2, skipped) : (length, skipped + 1);
        }

        if (_rounds.Count > 0)
        {
            _notes.Add("The context had no room for the code and what it printed, so the answer does not rest on it.");
        }

        return (WithinLimits(conversation.After([], mayRun: false, outputLength: 0)), false);
    }

    private async Task<bool> FitsAsync(GenerationRequest request)
    {
        try
        {
            Assessment next = await model.AssessAsync(request, steps.Cancellation).ConfigureAwait(false);
            _promptGrowth = Math.Max(0, next.PromptTokens - first.PromptTokens);
            return next.Limit >= Math.Min(Math.Min(AnswerTokens, first.Limit / 2), request.MaxOutputTokens!.Value);
        }
        catch (RequestException)
        {
            return false;
        }
    }

    /// <summary>Takes what earlier rounds have spent off the token limit and the thinking budget.</summary>
    private GenerationRequest WithinLimits(GenerationRequest request)
    {
        int budget = ThoughtBudget.Granted(ThoughtBudget.Wanted(request.Thinking, thinksUnasked: true), first);
        return request with
        {
            MaxOutputTokens = Math.Max(first.Limit - _thoughtTokens - _textTokens, first.LeastTokens),
            Thinking =
                _thoughtTokens == 0 ? request.Thinking
                : _thoughtTokens >= budget ? ThinkingOptions.Off
                : request.Thinking with { Budget = budget - _thoughtTokens, Level = null },
        };
    }

    private CandidateFinished End(Candidate last, IEnumerable<FunctionCalled> calls)
    {
        foreach (FunctionCalled called in calls)
        {
            steps.Send(called);
        }

        // The answer fits its schema all the same, so nothing else would show that its figures are guesses.
        if (_results is [.., { Outcome: not CodeOutcome.Ok }])
        {
            _notes.Add("The model's last code failed, so the answer does not rest on it.");
        }

        string message = string.Join(' ', _notes.Distinct().Append(last.Message).OfType<string>());
        return last.End with
        {
            Message = message.Length == 0 ? null : message,
            Tokens = _textTokens,
            ThoughtTokens = _thoughtTokens,
            ToolTokens = Math.Max(_codeTokens, _promptGrowth),
        };
    }
}
