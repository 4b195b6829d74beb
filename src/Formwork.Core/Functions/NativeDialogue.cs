using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>
/// For a model with markers for calls: it calls where it would write the marker, and each step goes on in the same
/// turn.
/// </summary>
internal sealed class NativeDialogue(GenerationRequest request, Callable[] functions) : CallDialogue(functions)
{
    /// <summary>Room for a line break before the marker.</summary>
    private const int GlimpseTokens = 2;

    public override GenerationRequest Answer { get; } =
        request with
        {
            Functions = [.. functions.Select(function => function.Declaration)],
        };

    public override GenerationRequest? FirstChoice(bool mustCall) => Naming(Answer.Turn);

    public override async Task<Decision> BeginAsync(CandidateSteps steps, bool mustCall)
    {
        if (!mustCall && Answer.Format is TextFormat)
        {
            Candidate said = await SpeakAsync(steps).ConfigureAwait(false);
            return new(
                said.End.MetMarker
                    ? await NameAsync(steps, Answer.Turn with { Text = said.Text.Trim() }).ConfigureAwait(false)
                    : null,
                said
            );
        }

        // A grammar leaves no room for the marker, so the model is first let go without one.
        return mustCall || (await steps.TakeAsync(Glimpse(Answer.Turn)).ConfigureAwait(false)).End.MetMarker
            ? new(await NameAsync(steps, Answer.Turn).ConfigureAwait(false))
            : new(null, await steps.TakeAsync(Answer, steps.Send).ConfigureAwait(false));
    }

    public override async Task<Callable?> ContinueAsync(CandidateSteps steps, TurnSoFar turn) =>
        (await steps.TakeAsync(Glimpse(turn)).ConfigureAwait(false)).End.MetMarker
            ? await NameAsync(steps, turn).ConfigureAwait(false)
            : null;

    public override GenerationRequest Arguments(TurnSoFar turn, Callable function, int limit) =>
        Answer.Aside(function.Arguments!, limit).Uncorrected() with
        {
            Turn = turn with { Next = TurnStep.Arguments, Function = function.Name },
        };

    private GenerationRequest Glimpse(TurnSoFar turn) =>
        Answer.Aside(AnswerFormat.Text, GlimpseTokens) with
        {
            Turn = turn with { Next = TurnStep.TextOrCall },
        };

    private GenerationRequest? Naming(TurnSoFar turn) =>
        Functions.Length == 1
            ? null
            : Answer
                .Aside(new EnumFormat([.. Functions.Select(function => function.Name)]), NameTokens)
                .Uncorrected() with
            {
                Turn = turn with { Next = TurnStep.FunctionName },
            };

    private async Task<Callable> NameAsync(CandidateSteps steps, TurnSoFar turn)
    {
        string name = Naming(turn) is { } naming
            ? CallRules.LeadingName((await steps.TakeAsync(naming).ConfigureAwait(false)).Text)
            : Functions[0].Name;
        return Functions.First(function => function.Name == name);
    }

    /// <summary>Streams plain text up to a call. Whitespace that only leads to a call is no text.</summary>
    private async Task<Candidate> SpeakAsync(CandidateSteps steps)
    {
        List<GenerationEvent>? held = [];
        Candidate said = await steps
            .TakeAsync(Answer with { Turn = Answer.Turn with { Next = TurnStep.TextOrCall } }, item =>
            {
                if (held is not null && item is TextDelta delta && string.IsNullOrWhiteSpace(delta.Text))
                {
                    held.Add(item);
                    return;
                }

                held?.ForEach(steps.Send);
                held = null;
                steps.Send(item);
            })
            .ConfigureAwait(false);

        if (!said.End.MetMarker)
        {
            held?.ForEach(steps.Send);
        }

        return said;
    }
}
