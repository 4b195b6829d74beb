namespace Formwork.Grounding;

/// <summary>What a conversation asks, in the short forms that searching needs.</summary>
internal sealed class Question
{
    /// <summary>Within Brave's limits for a query, which are 400 characters and 50 words.</summary>
    private const int MaxQueryLength = 380;
    private const int MaxQueryWords = 48;

    /// <summary>
    /// The characters of each turn, and the turns, that a model is shown when it decides and writes queries.
    /// </summary>
    private const int MaxTurnLength = 800;
    private const int MaxTurns = 3;

    public Question(IReadOnlyList<Message> messages)
    {
        Turn = messages
            .Index()
            .LastOrDefault(
                turn => turn.Item.Role == Role.User && !string.IsNullOrWhiteSpace(turn.Item.Text),
                (-1, null!)
            )
            .Index;
        Message[] recent =
        [
            .. messages.Take(Turn + 1).Where(message => !string.IsNullOrWhiteSpace(message.Text)).TakeLast(MaxTurns),
        ];
        Conversation = string.Join("\n\n", recent.Select(message => Ends(message.Text, MaxTurnLength)));

        // Neighbouring messages are one turn, such as a question and the file that it is about.
        string[] last =
        [
            .. recent
                .Reverse()
                .TakeWhile(message => message.Role == Role.User)
                .Reverse()
                .Select(message => message.Text),
        ];
        Query = ToQuery(string.Join(' ', last));
    }

    /// <summary>The index of the user's last message that has text, or -1.</summary>
    public int Turn { get; }

    /// <summary>The last turns.</summary>
    public string Conversation { get; }

    /// <summary>The user's last turn as a query.</summary>
    public string Query { get; }

    public static string ToQuery(string text)
    {
        string[] words = Ends(PromptUrls.Remove(text), MaxQueryLength)
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(
            ' ',
            words.Length <= MaxQueryWords ? words : [.. words[..(MaxQueryWords / 2)], .. words[^(MaxQueryWords / 2)..]]
        );
    }

    // What a long message asks stands at its start or its end.
    private static string Ends(string text, int length) =>
        text.Length <= length
            ? text
            : $"{PassageSplitter.Clip(text, length / 2)} "
                + $"{text[PassageSplitter.Clip(text, text.Length - (length / 2)).Length..]}";
}
