using Formwork.Templates;

namespace Formwork.Prompts.Templated;

/// <summary>
/// Lays out a conversation by running the model's own template. A template stops where the model's turn begins, so the
/// turn so far is added in the ways that <see cref="Probe"/> has learnt from it.
/// </summary>
internal sealed class TemplateLayout : IChatLayout
{
    private readonly string _answerOpening;
    private readonly CallNotation? _calls;

    /// <exception cref="TemplateException">The template fails on the simplest conversation.</exception>
    public TemplateLayout(ChatTemplate template, MarkerSet markers)
    {
        var probe = Probe.Of(template, markers);
        (Template, Habits) = (template, probe.Habits);
        Warning = probe.IsDeaf ? "The chat template does not print what the user says." : null;
        var answer = Probe.Model(new TextPart(Probe.Answer));

        // Some end a last turn with another marker than an earlier one, and some only with the opening of the next.
        string?[] turns =
        [
            probe.Turn(answer),
            probe.Whole(Probe.Asking([answer, new Message(Role.User, Probe.Question)])),
        ];
        string[] endings =
        [
            .. turns.Select(turn => probe.Markers.Leading(Probe.After(turn, Probe.Answer) ?? "")).OfType<string>(),
        ];
        _answerOpening = ThoughtFrames.FindAnswerOpening(probe);
        Thought = ThoughtFrames.Find(probe, _answerOpening);
        _calls = CallNotation.Find(probe, Thought, _answerOpening, endings);
        Endings = _calls?.NameMarker is { } marker ? [.. endings, marker] : endings;
    }

    public ChatTemplate Template { get; }

    public TemplateHabits Habits { get; }

    public IEnumerable<string> Endings { get; }

    public ThoughtFrame? Thought { get; }

    public CallCues? Cues => _calls?.Cues;

    public string? Warning { get; }

    public List<PromptPart> Render(Conversation conversation)
    {
        try
        {
            var prompt = new PromptWriter();
            prompt.Parts.AddRange(RenderHistory(conversation));
            TurnSoFar turn = conversation.Turn;
            WriteThought(prompt, turn);
            if (turn.Next is TurnStep.Answer or TurnStep.TextOrCall)
            {
                prompt.Own(_answerOpening);
            }

            prompt.Text(turn.Text);
            _calls?.Write(prompt, turn);
            return prompt.Parts;
        }
        catch (TemplateException fault)
        {
            throw ChatTemplate.Refusal(fault);
        }
    }

    private List<PromptPart> RenderHistory(Conversation conversation)
    {
        try
        {
            return Template.Render(conversation, Habits);
        }
        catch (TemplateException fault) when (!fault.IsPastLimit)
        {
            return Template.Render(conversation, Habits with { IsStrict = true });
        }
    }

    private void WriteThought(PromptWriter prompt, TurnSoFar turn)
    {
        if (Thought is null)
        {
            return;
        }

        bool isOpen =
            prompt.Parts is [.., { MayHoldMarkers: true } last] && ThoughtFrames.EndsWith(last.Text, Thought.Opening);
        if (!isOpen && (turn.Thought is not null || turn is { Next: TurnStep.Thought, MayDecline: false }))
        {
            prompt.Spaced(Thought.Opening);
            isOpen = true;
        }

        // A template that opens a thought whatever it is told gets an empty one.
        if (isOpen && turn.Next != TurnStep.Thought)
        {
            prompt.Text(turn.Thought ?? "").Own(Thought.Closing);
        }
    }
}
