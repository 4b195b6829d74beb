namespace Formwork.Prompts;

/// <summary>
/// A built-in way to lay out a conversation, for a user who names it in place of the model's template.
/// </summary>
internal sealed record ChatFormat : IChatLayout
{
    public required string Name { get; init; }

    /// <summary>The marker with which the model ends its turn.</summary>
    public required string EndOfTurn { get; init; }

    /// <summary>Null where there is no such turn, and the instruction opens a user's turn instead.</summary>
    public TurnFrame? System { get; init; }

    public required TurnFrame User { get; init; }

    public required TurnFrame Model { get; init; }

    /// <summary>
    /// Whether an instruction without a turn of its own opens the last of the user's turns, not the first.
    /// </summary>
    public bool SystemGoesLast { get; init; }

    public bool NeedsBeginning { get; init; }

    /// <summary>Whether whitespace is cut from both ends of each turn.</summary>
    public bool Trims { get; init; }

    /// <summary>
    /// What follows the opening of the answer's turn to tell the model that it has finished thinking.
    /// </summary>
    public string[] EmptyThought { get; init; } = [];

    /// <summary>What opens the instruction to let the model think.</summary>
    public string[] ThinkingSwitch { get; init; } = [];

    /// <summary>What opens the answer, where that is not how the model's earlier turns open.</summary>
    public string[]? AnswerOpening { get; init; }

    public ThoughtFrame? Thought { get; init; }

    /// <summary>Only one format has calls of its own, which <see cref="GemmaCalls"/> writes.</summary>
    public CallCues? Cues { get; init; }

    public IEnumerable<string> Endings => Cues is null ? [EndOfTurn] : [EndOfTurn, GemmaCalls.Handover];

    /// <summary>The format with only those ways of thinking and calling whose markers a model has.</summary>
    /// <exception cref="ModelException">The model cannot end a turn in it.</exception>
    public ChatFormat Suiting(MarkerSet markers) =>
        markers.Contains(EndOfTurn)
            ? this with
            {
                Thought = markers.Contains(Thought?.Cue ?? "") ? Thought : null,
                Cues = markers.Contains(Cues?.First ?? "") ? Cues : null,
            }
            : throw new ModelException(
                $"The chat format {Name} does not suit the model, which has no token {EndOfTurn}. {ChatFormats.Remedy}"
            );

    public List<PromptPart> Render(Conversation conversation)
    {
        var prompt = new PromptWriter();
        List<Message> turns = [.. conversation.Turns.Select(turn => turn.WithText(Trim(turn.Text)))];
        string? system = conversation.System;
        if (System is null)
        {
            FoldIntoUserTurn(system, turns);
        }
        else
        {
            WriteSystemTurn(prompt, System, system, conversation);
        }

        // Whether the model's last turn goes on, as it does in some formats after its results.
        bool isOpen = false;
        foreach ((int index, Message turn) in turns.Index())
        {
            if (turn.Role == Role.User)
            {
                isOpen = WriteUserTurn(prompt, turn, isOpen);
                continue;
            }

            WriteModelText(
                prompt.Own(isOpen ? [] : Model.Opening),
                turn.Calls.Count > 0 ? turn.Thought : null,
                turn.Text,
                turn.Calls
            );
            isOpen = Cues is not null && turns.ElementAtOrDefault(index + 1)?.Results.Count > 0;
            prompt.Own(isOpen ? [] : Model.Closing);
        }

        prompt.Own(isOpen ? [] : [.. AnswerOpening ?? Model.Opening, .. conversation.Thinking ? [] : EmptyThought]);
        WriteTurnSoFar(prompt, conversation.Turn);
        return prompt.Parts;
    }

    private void WriteSystemTurn(PromptWriter prompt, TurnFrame frame, string? system, Conversation conversation)
    {
        string[] thinkingSwitch = conversation.Thinking ? ThinkingSwitch : [];
        IReadOnlyList<FunctionDeclaration> functions = Cues is null ? [] : conversation.Functions;
        if (system is not null || thinkingSwitch.Length > 0 || functions.Count > 0)
        {
            GemmaCalls.Declare(prompt.Own(frame.Opening).Own(thinkingSwitch).Text(Trim(system ?? "")), functions);
            prompt.Own(frame.Closing);
        }
    }

    /// <summary>Gives whether the model's turn is open after it.</summary>
    private bool WriteUserTurn(PromptWriter prompt, Message turn, bool isOpen)
    {
        if (turn.Results.Count > 0 && Cues is not null)
        {
            GemmaCalls.WriteResults(prompt.Own(isOpen ? [] : Model.Opening), turn.Results);
            isOpen = true;
        }

        if (turn.IsQuestion)
        {
            prompt.Own(isOpen ? Model.Closing : []).Framed(User, turn.Text);
        }

        return isOpen && !turn.IsQuestion;
    }

    private void WriteModelText(PromptWriter prompt, string? thought, string text, IReadOnlyList<FunctionCall> calls)
    {
        if (thought is not null && Thought is not null)
        {
            prompt.Own(Thought.Opening).Text(thought).Own(Thought.Closing);
        }

        prompt.Text(text);
        foreach (FunctionCall call in Cues is null ? [] : calls)
        {
            GemmaCalls.OpenCall(prompt);
            GemmaCalls.CloseCall(prompt.Text(call.Name), call.Arguments);
        }
    }

    private void WriteTurnSoFar(PromptWriter prompt, TurnSoFar turn)
    {
        prompt.Own(turn is { Next: TurnStep.Thought, MayDecline: false } ? Thought?.Opening ?? "" : "");
        WriteModelText(prompt, turn.Thought, turn.Text, turn.Calls);
        if (turn.Next is TurnStep.FunctionName or TurnStep.Arguments)
        {
            GemmaCalls.OpenCall(prompt);
            prompt.Text(turn.Function);
        }
    }

    private string Trim(string text) => Trims ? text.Trim() : text;

    private void FoldIntoUserTurn(string? system, List<Message> turns)
    {
        if (system is null)
        {
            return;
        }

        int index = SystemGoesLast ? turns.FindLastIndex(turn => turn.Role == Role.User) : 0;
        if (index >= 0 && turns[index].Role == Role.User)
        {
            turns[index] = new Message(Role.User, $"{system}\n\n{turns[index].Text}");
        }
        else
        {
            turns.Insert(0, new Message(Role.User, system));
        }
    }
}

/// <summary>What stands before and after the text of a turn.</summary>
internal sealed record TurnFrame(string[] Opening, string[] Closing);
