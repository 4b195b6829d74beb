using Formwork.Steps;

namespace Formwork.Thinking;

/// <summary>
/// Lets a model think before it answers. The thought is one request, in plain text with the budget as its limit, and
/// the answer is another that has the thought in its prompt. So the budget is exact, and neither can run into the
/// other.
/// </summary>
internal sealed class ThinkingGenerator(IGenerator inner) : SteppedGenerator(inner)
{
    private const string ThinkFirst = "Before you answer, think it through step by step, in plain sentences.";
    private const string NowAnswer = "Now give your final answer, without repeating your reasoning.";
    private const string NowAct = "Now reply to my request, without repeating your reasoning.";

    /// <summary>A model whose thought breaks off in mid-sentence tends to go on with it in the answer.</summary>
    private const string OutOfTime = "\n\nI have no more time to think, so I will answer with what I have.";

    protected override bool IsNeeded(GenerationRequest request) =>
        request.Thinking != ThinkingOptions.Off
        && (Model.HasThoughtMarkers || request.Thinking != new ThinkingOptions());

    protected override GenerationRequest Present(GenerationRequest request)
    {
        ThoughtBudget.Check(request.Thinking);
        return request with { Thinking = ThinkingOptions.Off };
    }

    protected override async Task<Course> PlanAsync(GenerationRequest request, CancellationToken cancellationToken)
    {
        GenerationRequest plain = Present(request);
        Assessment assessment = await Inner.AssessAsync(plain, cancellationToken).ConfigureAwait(false);
        int wanted = ThoughtBudget.Wanted(request.Thinking, Model.HasThoughtMarkers);
        Assessment? afterThought =
            wanted == 0 ? null : await AssessAfterThoughtAsync(plain, cancellationToken).ConfigureAwait(false);
        int budget = afterThought is null ? 0 : ThoughtBudget.Granted(wanted, afterThought);
        if (FindWarning(request.Thinking, wanted, budget, assessment.Limit) is { } warning)
        {
            assessment = assessment with { Warnings = [.. assessment.Warnings, new(RequestField.Thinking, warning)] };
        }

        bool mayDecline =
            request.Thinking is { Budget: null, Level: null } && Model.Layout?.Thought?.IsOptional == true;
        if (budget > 0 && assessment.ShowPromptAsync is not null)
        {
            assessment = assessment with
            {
                ShowPromptAsync = async () =>
                    await (
                        await Inner
                            .AssessAsync(Thinking(plain, budget, mayDecline), cancellationToken)
                            .ConfigureAwait(false)
                    )
                        .ShowPromptAsync!()
                        .ConfigureAwait(false),
            };
        }

        return new Course(assessment, async steps =>
            budget == 0
                ? (await steps.TakeAsync(plain, steps.Send).ConfigureAwait(false)).End
                : await WriteAsync(
                        steps,
                        plain,
                        Thinking(plain, budget, mayDecline),
                        request.Thinking.IncludeThoughts,
                        afterThought!.Limit
                    )
                    .ConfigureAwait(false)
        );
    }

    private static string? FindWarning(ThinkingOptions options, int wanted, int budget, int limit) =>
        wanted == 0
            ? options.IncludeThoughts
                ? "There are no thoughts to include, since thinking is off."
                : null
            : budget == 0 && options != new ThinkingOptions()
                ? $"The model does not think, since the answer needs all of the {limit} tokens that it may have."
                : budget < options.Budget
                    ? $"The thinking budget is {budget}, not {wanted}: "
                        + $"the thought and the answer share a limit of {limit} tokens."
                    : null;

    private static async Task<(string Text, CandidateFinished End)> ThinkAsync(
        CandidateSteps steps,
        GenerationRequest request,
        bool isIncluded
    )
    {
        bool hasBegun = false;
        Candidate thought = await steps
            .TakeAsync(request, item =>
            {
                if (
                    isIncluded
                    && item is TextDelta delta
                    && (hasBegun ? delta.Text : delta.Text.TrimStart()) is { Length: > 0 } text
                )
                {
                    hasBegun = true;
                    steps.Send(new ThoughtDelta(0, text));
                }
            })
            .ConfigureAwait(false);

        string whole = thought.Text.Trim();
        if (whole.Length > 0)
        {
            steps.Send(new ThoughtFinished(0, ThoughtSignature.Create(whole)));
        }

        return (whole, thought.End);
    }

    private GenerationRequest Thinking(GenerationRequest plain, int budget, bool mayDecline)
    {
        GenerationRequest thinking = plain.Aside(AnswerFormat.Text, budget) with
        {
            Turn = new() { Next = TurnStep.Thought, MayDecline = mayDecline },
            IsStreamed = plain.IsStreamed,
        };
        return Model.HasThoughtMarkers ? thinking : thinking.Saying(Role.User, ThinkFirst);
    }

    private async Task<CandidateFinished> WriteAsync(
        CandidateSteps steps,
        GenerationRequest plain,
        GenerationRequest thinking,
        bool isIncluded,
        int limit
    )
    {
        (string thought, CandidateFinished thoughtEnd) = await ThinkAsync(steps, thinking, isIncluded)
            .ConfigureAwait(false);
        int spent = Math.Min(thoughtEnd.Tokens, thinking.MaxOutputTokens!.Value);
        bool hasDeclined = thinking.Turn.MayDecline && spent == 0;
        plain = plain with { MaxOutputTokens = limit - spent };

        // Read as a prompt, a thought can take more tokens than it was written in. In a full context the answer comes
        // first.
        Candidate? answer = null;
        for (int length = thought.Length; answer is null && length > 0; length /= 2)
        {
            string shown =
                length == thought.Length && thoughtEnd.Reason == FinishReason.Stop
                    ? thought
                    : thought[..length].TrimEnd(char.IsHighSurrogate(thought[length - 1]) ? thought[length - 1] : ' ')
                        + OutOfTime;
            answer = await steps.TryTakeAsync(After(plain, shown), steps.Send).ConfigureAwait(false);
        }

        CandidateFinished end = (
            answer
            ?? await steps
                .TakeAsync(Model.HasThoughtMarkers && !hasDeclined ? After(plain, "") : plain, steps.Send)
                .ConfigureAwait(false)
        ).End;
        if (thoughtEnd.Overruled.Any(field => field.Cause == OverruleCause.Loop))
        {
            end = end with { Message = $"The thought kept repeating itself, and was ended. {end.Message}".TrimEnd() };
        }

        return end with
        {
            ThoughtTokens = spent,
            Message =
                end.Reason == FinishReason.MaxTokens
                    ? $"The thought took {spent} of {limit} tokens. {end.Message}".TrimEnd()
                    : end.Message,
        };
    }

    /// <summary>Null if the context has no room for even the frame of a thought.</summary>
    private async Task<Assessment?> AssessAfterThoughtAsync(
        GenerationRequest plain,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await Inner.AssessAsync(After(plain, OutOfTime), cancellationToken).ConfigureAwait(false);
        }
        catch (RequestException)
        {
            return null;
        }
    }

    private GenerationRequest After(GenerationRequest plain, string thought) =>
        Model.HasThoughtMarkers
            ? plain.Uncorrected() with
            {
                Turn = new() { Thought = thought },
            }
            : plain
                .Uncorrected()
                .Saying(Role.User, ThinkFirst)
                .Saying(Role.Model, thought)
                .Saying(Role.User, plain.Functions.Count > 0 ? NowAct : NowAnswer);
}
