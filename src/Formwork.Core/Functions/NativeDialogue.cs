using Formwork.Prompts;
using Formwork.Steps;

namespace Formwork.Functions;

/// <summary>
/// For a model with its own notation for calls: it calls where it would open one, and each step goes on in the same
/// turn.
/// </summary>
internal sealed class NativeDialogue(GenerationRequest request, Callable[] functions, CallCues cues)
    : CallDialogue(functions)
{
    /// <summary>Room for the opening of a call and a name. Most glimpses are over after one token.</summary>
    private const int GlimpseTokens = 16 + NameTokens;

    public override GenerationRequest Answer { get; } =
        request with
        {
            Functions = [.. functions.Select(function => function.Declaration)],
        };

    public override GenerationRequest? FirstChoice(bool mustCall) => Naming(Answer.Turn);

    public override async Task<Decision> BeginAsync(CandidateSteps steps, bool mustCall)
    {
        if (!mustCall && Answer.Format is TextFormat && cues.FollowsText)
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
        cues.Next is not null && (await steps.TakeAsync(Glimpse(turn)).ConfigureAwait(false)).End.MetMarker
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
            Turn = turn with { Next = TurnStep.Glimpse },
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
        string? text = Naming(turn) is { } naming ? (await steps.TakeAsync(naming).ConfigureAwait(false)).Text : null;
        return text is null ? Functions[0] : Functions.First(function => function.Name + cues.NameEnding == text);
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
