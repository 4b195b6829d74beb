namespace Formwork.Remote.Engines;

/// <summary>One turn as an engine is sent it. Many chat templates refuse turns that do not alternate.</summary>
/// <param name="Role">Whose it is.</param>
/// <param name="Parts">
/// Its texts and media in the order in which they were given, so that a caption stays with its image.
/// </param>
internal sealed record Turn(Role Role, IReadOnlyList<TurnPart> Parts)
{
    public Turn(Role role, string text)
        : this(role, [new TurnPart(text, Media: null)]) { }

    public string Text => string.Join("\n\n", Parts.Select(part => part.Text).OfType<string>());

    public IEnumerable<MediaPart> Media => Parts.Select(part => part.Media).OfType<MediaPart>();

    /// <summary>Joins neighbours of the same role.</summary>
    public static List<Turn> Of(IEnumerable<Message> messages)
    {
        List<Turn> turns = [];
        List<TurnPart> parts = [];
        foreach (Message message in messages)
        {
            if (turns.Count == 0 || turns[^1].Role != message.Role)
            {
                turns.Add(new Turn(message.Role, parts = []));
            }

            parts.AddRange(message.Media.Select(media => new TurnPart(Text: null, media)));
            parts.AddRange(message.Text.Length == 0 ? [] : [new TurnPart(message.Text, Media: null)]);
        }

        return turns;
    }
}

/// <summary>Either text or media.</summary>
internal sealed record TurnPart(string? Text, MediaPart? Media);
