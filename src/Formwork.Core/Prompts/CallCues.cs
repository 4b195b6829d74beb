namespace Formwork.Prompts;

/// <summary>How a model shows, in what it writes, that it wants to call a function.</summary>
/// <param name="First">The marker or text with which it opens its first call.</param>
/// <param name="Next">The same for a further call, or null if a turn has only one.</param>
/// <param name="NameEnding">
/// What it writes right after a function's name, which tells a name from a longer one that starts with it. It is empty
/// where that is a line break or one of the layout's endings.
/// </param>
internal sealed record CallCues(string First, string? Next, string NameEnding)
{
    /// <summary>More whitespace than this leads to no call.</summary>
    private const int MaxBlank = 8;

    /// <summary>
    /// Whether <see cref="First"/> could as well open an answer, unless a function's name follows it.
    /// </summary>
    public bool NeedsName { get; init; }

    /// <summary>A marker that opens a first call too.</summary>
    public string? Alias { get; init; }

    /// <summary>Whether plain text can be written until a call interrupts it.</summary>
    public bool FollowsText { get; init; } = true;

    /// <summary>What opens an answer or a thought, for a model whose answers have an opening of their own.</summary>
    public IReadOnlyList<string> OtherOpenings { get; init; } = [];

    /// <summary>The markers and texts of which each opens the next call of a turn.</summary>
    public string[] For(Conversation conversation) =>
        conversation.Turn.Calls.Count > 0
            ? [.. new[] { Next }.OfType<string>()]
            :
            [
                .. NeedsName ? conversation.Functions.Select(function => First + function.Name) : [First],
                .. new[] { Alias }.OfType<string>(),
            ];

    /// <summary>Whether what a model has written, markers and all, opens a call. Null while it still could.</summary>
    public bool? OpensCall(Conversation conversation, string written)
    {
        string text = Squeeze(written);
        string[] calls = [.. For(conversation).Select(Squeeze)];
        string[] others = conversation.Turn.Calls.Count > 0 ? [] : [.. OtherOpenings.Select(Squeeze)];
        if (calls.Any(call => text.StartsWith(call, StringComparison.Ordinal)))
        {
            return true;
        }

        if (
            others.Any(other => text.StartsWith(other, StringComparison.Ordinal))
            || written.Length - text.Length > MaxBlank * (1 + text.Length)
        )
        {
            return false;
        }

        if (calls.Concat(others).Any(opening => opening.StartsWith(text, StringComparison.Ordinal)))
        {
            return null;
        }

        // Such a model may name a channel, as it would for an answer, and only then the function.
        return others.Any(other =>
            other.IndexOf('>') is > 0 and int end && text.StartsWith(other[..(end + 1)], StringComparison.Ordinal)
        );
    }

    private static string Squeeze(string text) => string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
}
