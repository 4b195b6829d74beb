namespace Formwork.Prompts;

/// <summary>How a family of models wants a conversation laid out. In its lists of texts, each marker stands alone.</summary>
internal sealed record ChatFormat
{
    public required string Name { get; init; }

    /// <summary>The marker with which the model ends its turn.</summary>
    public required string EndOfTurn { get; init; }

    /// <summary>Null where there is no such turn, and the instruction opens a user's turn instead.</summary>
    public TurnFrame? System { get; init; }

    public required TurnFrame User { get; init; }

    public required TurnFrame Model { get; init; }

    /// <summary>Whether an instruction without a turn of its own opens the last of the user's turns, not the first.</summary>
    public bool SystemGoesLast { get; init; }

    /// <summary>The instruction for a conversation that has none.</summary>
    public string? DefaultSystem { get; init; }

    /// <summary>Whether the prompt starts with the beginning-of-text token, even if the vocabulary does not ask for it.</summary>
    public bool NeedsBeginning { get; init; }

    /// <summary>Whether whitespace is cut from both ends of each turn.</summary>
    public bool Trims { get; init; }

    /// <summary>What follows the opening of the answer's turn to tell the model that it has finished thinking.</summary>
    public string[] EmptyThought { get; init; } = [];

    /// <summary>What opens the instruction to let the model think.</summary>
    public string[] ThinkingSwitch { get; init; } = [];

    /// <summary>What opens the answer, where that is not how the model's earlier turns open.</summary>
    public string[]? AnswerOpening { get; init; }

    public List<PromptPart> Render(Conversation conversation)
    {
        var parts = new List<PromptPart>();
        List<Message> turns = [.. conversation.Turns.Select(turn => turn with { Text = Trim(turn.Text) })];
        string? system = conversation.System ?? DefaultSystem;
        string[] thinkingSwitch = conversation.Thinking ? ThinkingSwitch : [];
        if (System is null)
        {
            FoldIntoUserTurn(system, turns);
        }
        else if (system is not null || thinkingSwitch.Length > 0)
        {
            AddTurn(System with { Opening = [.. System.Opening, .. thinkingSwitch] }, Trim(system ?? ""));
        }

        turns.ForEach(turn => AddTurn(turn.Role == Role.User ? User : Model, turn.Text));
        AddOwn(AnswerOpening ?? Model.Opening);
        AddOwn(conversation.Thinking ? [] : EmptyThought);
        return parts;

        void AddOwn(string[] texts) => parts.AddRange(texts.Select(text => new PromptPart(text, MayBeMarker: true)));

        void AddTurn(TurnFrame frame, string text)
        {
            AddOwn(frame.Opening);
            parts.Add(new PromptPart(text, MayBeMarker: false));
            AddOwn(frame.Closing);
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
