namespace Formwork.Prompts.Templated;

/// <summary>
/// How a model writes calls, as learnt from its template. The calls that a turn already has are written by the template
/// itself. The arguments that come next are always JSON, held to their schema, also where the model was taught XML or
/// Python for them: it then meets them in its own notation in the following step.
/// </summary>
internal sealed class CallNotation
{
    /// <summary>Llama 3 puts this before a call, though its template does so only for built-in tools.</summary>
    private const string LlamaMarker = "<|python_tag|>";

    private readonly Probe _probe;

    // What comes before the first name, and between the end of a call and the next name.
    private readonly string _opening;
    private readonly string _nextOpening = "";

    // The whitespace between what the model says and its first call.
    private readonly string _afterText;

    // Where the first name stands after the probe's question.
    private readonly int _nameOffset;

    private CallNotation(Probe probe, string opening, string turn, string[] endings, string[] otherOpenings)
    {
        (_probe, _opening) = (probe, opening);
        _nameOffset = Probe.Before(turn, Probe.First.Name)!.Length;
        string said = Probe.After(probe.Turn(Probe.Model(new TextPart(Probe.Answer), Probe.First)), Probe.Answer) ?? "";
        _afterText = probe.Habits.TakesTextBeforeCalls ? said[..^said.TrimStart().Length] : "";
        if (
            probe.Habits.TakesSeveralCalls
            && Probe.Before(probe.Turn(Probe.Model(Probe.First, Probe.Second)), Probe.Second.Name) is { } two
        )
        {
            _nextOpening = two[two[..probe.Markers.CommonLength(two, turn)].TrimEnd().Length..];
        }

        string afterName = Probe.After(turn, Probe.First.Name)!;
        NameMarker = probe.Markers.Split(afterName).First() is (string marker, true) ? marker : null;
        string? tag = LeadingTag(opening) is { } found && !endings.Contains(found) ? found : null;
        bool needsName = tag is null && !probe.Markers.AreIn(opening);
        string first = tag ?? opening.TrimStart();
        Cues = new CallCues(
            first,
            _nextOpening.TrimStart() is [char start, ..] ? LeadingTag(_nextOpening) ?? start.ToString() : null,
            NameMarker is not null || char.IsWhiteSpace(afterName[0]) ? "" : afterName[..(afterName[0] == '"' ? 2 : 1)]
        )
        {
            NeedsName = needsName,
            Alias = needsName && probe.Markers.Contains(LlamaMarker) ? LlamaMarker : null,
            FollowsText = otherOpenings.Length == 0 && (probe.Markers.Contains(first) || !probe.Markers.AreIn(first)),
            OtherOpenings = otherOpenings,
        };
    }

    public CallCues Cues { get; }

    /// <summary>The marker that follows a function's name, if one does.</summary>
    public string? NameMarker { get; }

    /// <summary>Null unless the template shows calls, and each has an opening of its own after the prompt.</summary>
    public static CallNotation? Find(Probe probe, ThoughtFrame? thought, string answerOpening, string[] endings)
    {
        // The ids that a turn's own calls are shown with are all of one length, so that what precedes a name is too.
        probe = probe with { Habits = probe.Habits with { TakesAnyId = false } };
        if (
            !probe.ShowsCalls
            || probe.Turn(Probe.Model(Probe.First)) is not { } turn
            || Probe.Before(turn, Probe.First.Name) is not { } before
            || probe.Opening(thinking: false, withFunctions: true) is not { } prompt
        )
        {
            return null;
        }

        if (!before.StartsWith(prompt, StringComparison.Ordinal))
        {
            (before, prompt) = (WithoutThought(before, thought), WithoutThought(prompt, thought));
        }

        int common = probe.Markers.CommonLength(before, prompt);
        string opening = WithoutThought(before[common..], thought);
        string[] others =
            answerOpening.Length == 0 ? [] : [answerOpening, .. new[] { thought?.Opening }.OfType<string>()];
        return string.IsNullOrWhiteSpace(opening) || !string.IsNullOrWhiteSpace(prompt[common..])
            ? null
            : new CallNotation(probe, opening, turn, endings, others);
    }

    /// <summary>
    /// Goes on from what the model has said, through its calls so far, up to the step that comes next.
    /// </summary>
    /// <exception cref="Templates.TemplateException">The template fails on those calls.</exception>
    public void Write(PromptWriter prompt, TurnSoFar turn)
    {
        bool opensAnother = turn.Next is TurnStep.FunctionName or TurnStep.Arguments;
        if (!opensAnother && turn.Calls.Count == 0)
        {
            return;
        }

        prompt.Own(turn.Text.Length > 0 ? _afterText : "").Spaced(_opening);

        // One more call stands for the one to come, or marks the end of the last.
        FunctionCall[] calls = [.. turn.Calls, Probe.Second];
        List<PromptPart> parts = _probe.Template.Render(
            Probe.Asking([Probe.Model(calls)]),
            _probe.Habits,
            opensAnswer: false
        );
        string text = PromptWriter.TextOf(parts);
        int start = text.Length - Probe.After(text, Probe.Question)!.Length + _nameOffset;
        int name = Math.Max(start, text.LastIndexOf(Probe.Second.Name, StringComparison.Ordinal));
        prompt.Copy(parts, start, opensAnother ? name : name - _nextOpening.Length);
        if (turn.Next == TurnStep.Arguments)
        {
            int end = Math.Min(text.Length, name + Probe.Second.Name.Length);
            string lead = Probe.Before(text[end..], Probe.Key) ?? "";

            // The last bracket opens the arguments, or the first of them. The model writes the space before its own.
            lead = lead[..(lead.LastIndexOfAny(['{', '<']) is >= 0 and int bracket ? bracket : lead.Length)]
                .TrimEnd(' ');
            prompt.Text(turn.Function).Copy(parts, end, end + lead.Length);
        }
    }

    /// <summary>Takes out an empty thought, or either half of one, with the whitespace after it.</summary>
    private static string WithoutThought(string text, ThoughtFrame? thought)
    {
        foreach (string side in thought is null ? [] : new[] { thought.Opening.Trim(), thought.Closing.Trim() })
        {
            text = Probe.Before(text, side) is { } before ? before + Probe.After(text, side)!.TrimStart() : text;
        }

        return text;
    }

    /// <summary>The marker with which a text starts, or else an XML tag up to the end of its name.</summary>
    private string? LeadingTag(string text) =>
        _probe.Markers.Leading(text)
        ?? (
            text.TrimStart() is ['<', ..] tag && tag.IndexOfAny(['>', '=', ' ']) is > 0 and int end
                ? tag[..(end + 1)].TrimEnd()
                : null
        );
}
