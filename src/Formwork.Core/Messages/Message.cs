namespace Formwork;

/// <summary>
/// A turn of a conversation, or a piece of one, as parts in their order. Every edge translates its wire to these. All
/// that one holds is only ever content: chat markers in it have no effect.
/// </summary>
internal sealed record Message
{
    /// <summary>What stands between the texts of one turn.</summary>
    public const string Separator = "\n\n";

    public Message(Role role, params IReadOnlyList<MessagePart> parts) => (Role, Parts) = (role, parts);

    public Message(Role role, string text)
        : this(role, new TextPart(text)) { }

    public Role Role { get; }

    public IReadOnlyList<MessagePart> Parts
    {
        get;
        init
        {
            field = value;
            Text = JoinTexts(value.OfType<TextPart>().Select(part => part.Text));
        }
    }

    /// <summary>
    /// Whether the turn is no part of the input, so that nothing is quoted from it: a worked example, or a question of
    /// Formwork's own.
    /// </summary>
    public bool IsOutsideInput { get; init; }

    /// <summary>Its texts and documents together. The offsets of a <see cref="Quote"/> count in this.</summary>
    public string Text { get; private init; } = "";

    /// <summary>Null if the model did not think in this turn.</summary>
    public string? Thought =>
        JoinTexts(Parts.OfType<ThoughtPart>().Select(part => part.Text)) is { Length: > 0 } thought ? thought : null;

    public IReadOnlyList<MediaPart> Media => [.. Parts.OfType<MediaPart>()];

    public IReadOnlyList<FunctionCall> Calls => [.. Parts.OfType<FunctionCall>()];

    public IReadOnlyList<FunctionResult> Results => [.. Parts.OfType<FunctionResult>()];

    /// <summary>Whether the user speaks in it, and does not only pass on results.</summary>
    public bool IsQuestion => Role == Role.User && (Results.Count == 0 || Text.Length > 0);

    /// <summary>Joins neighbours of the same role, since many chat templates refuse turns that do not alternate.</summary>
    public static List<Message> Alternating(IReadOnlyList<Message> messages)
    {
        var turns = new List<Message>();
        var parts = new List<MessagePart>();
        foreach ((int index, Message message) in messages.Index())
        {
            parts.AddRange(message.Parts);
            if (index + 1 == messages.Count || messages[index + 1].Role != message.Role)
            {
                turns.Add(new Message(message.Role, [.. parts]));
                parts.Clear();
            }
        }

        return turns;
    }

    public static string JoinTexts(IEnumerable<string?> texts) =>
        string.Join(Separator, texts.Where(text => !string.IsNullOrEmpty(text)));

    /// <summary>The same turn with its parts of one kind changed. Null takes a part out.</summary>
    public Message Changing<TPart>(Func<TPart, MessagePart?> change)
        where TPart : MessagePart =>
        this with
        {
            Parts = [.. Parts.Select(part => part is TPart found ? change(found) : part).OfType<MessagePart>()],
        };

    /// <summary>The same turn with another text, which stands where its first one did, or else last.</summary>
    public Message WithText(string text)
    {
        int first = Parts.TakeWhile(part => part is not TextPart).Count();
        return this with
        {
            Parts =
            [
                .. Parts.Take(first),
                new TextPart(text),
                .. Parts.Skip(first).Where(part => part is not TextPart),
            ],
        };
    }
}

internal enum Role
{
    User,
    Model,
}
