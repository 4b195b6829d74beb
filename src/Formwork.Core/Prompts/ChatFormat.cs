namespace Formwork.Prompts;

/// <summary>
/// How a family of models wants a conversation laid out. In its lists of texts, each marker stands alone.
/// </summary>
internal sealed record ChatFormat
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

    /// <summary>The instruction for a conversation that has none.</summary>
    public string? DefaultSystem { get; init; }

    /// <summary>
    /// Whether the prompt starts with the beginning-of-text token, even if the vocabulary does not ask for it.
    /// </summary>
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

    /// <summary>
    /// What stands around a thought, or null for a model without markers for one. The second piece of its closing is
    /// the marker.
    /// </summary>
    public TurnFrame? Thought { get; init; }

    /// <summary>Null for a model without markers for calls.</summary>
    public CallSyntax? Calls { get; init; }

    /// <summary>The marker that ends the plain text of a step.</summary>
    public string? MarkerAfter(TurnStep step) =>
        step switch
        {
            TurnStep.Thought => Thought?.Closing[1],
            TurnStep.TextOrCall => Calls?.Marker,
            _ => null,
        };

    public List<PromptPart> Render(Conversation conversation)
    {
        var prompt = new PromptWriter();
        List<Message> turns = [.. conversation.Turns.Select(turn => turn.WithText(Trim(turn.Text)))];
        string? system = conversation.System ?? DefaultSystem;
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
            isOpen = Calls?.HasResultsInTurn == true && turns.ElementAtOrDefault(index + 1)?.Results.Count > 0;
            prompt.Own(isOpen ? [] : Model.Closing);
        }

        prompt.Own(isOpen ? [] : [.. AnswerOpening ?? Model.Opening, .. conversation.Thinking ? [] : EmptyThought]);
        WriteTurnSoFar(prompt, conversation.Turn);
        return prompt.Parts;
    }

    private void WriteSystemTurn(PromptWriter prompt, TurnFrame frame, string? system, Conversation conversation)
    {
        string[] thinkingSwitch = conversation.Thinking ? ThinkingSwitch : [];
        CallSyntax? calls = conversation.Functions.Count > 0 ? Calls : null;
        if (system is not null || thinkingSwitch.Length > 0 || calls is not null)
        {
            prompt.Own(frame.Opening).Own(thinkingSwitch).Text(Trim(system ?? ""));
            calls?.Declare(prompt, conversation.Functions, followsText: system is not null);
            prompt.Own(frame.Closing);
        }
    }

    /// <summary>Gives whether the model's turn is open after it.</summary>
    private bool WriteUserTurn(PromptWriter prompt, Message turn, bool isOpen)
    {
        if (turn.Results.Count > 0 && Calls is not null)
        {
            Calls.WriteResults(
                prompt.Own(
                    isOpen ? []
                    : Calls.HasResultsInTurn ? Model.Opening
                    : User.Opening
                ),
                turn.Results
            );
            isOpen = Calls.HasResultsInTurn;
            prompt.Own(isOpen ? [] : User.Closing);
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
            prompt.Framed(Thought, thought);
        }

        prompt.Text(text);
        foreach ((int index, FunctionCall call) in calls.Index())
        {
            Calls?.OpenCall(prompt, followsText: index > 0 || text.Length > 0);
            Calls?.Name(prompt, call.Name);
            Calls?.CloseCall(prompt, call.Arguments);
        }
    }

    private void WriteTurnSoFar(PromptWriter prompt, TurnSoFar turn)
    {
        prompt.Own(turn.Next == TurnStep.Thought ? Thought?.Opening ?? [] : []);
        WriteModelText(prompt, turn.Thought, turn.Text, turn.Calls);
        if (turn.Next is TurnStep.FunctionName or TurnStep.Arguments)
        {
            Calls?.OpenCall(prompt, followsText: turn.Calls.Count > 0 || turn.Text.Length > 0);
        }

        if (turn.Next == TurnStep.Arguments)
        {
            Calls?.Name(prompt, turn.Function);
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

/// <summary>A piece of a prompt. Only a chat format's own pieces may become markers, never users' text.</summary>
internal sealed record PromptPart(string Text, bool MayBeMarker);
