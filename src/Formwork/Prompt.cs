using Microsoft.Extensions.AI;

namespace Formwork;

/// <summary>What a model is asked: a string converts to one message of the user's.</summary>
public sealed class Prompt
{
    /// <summary>
    /// A conversation, oldest message first. A message may hold documents, and for a remote model pictures, as
    /// <see cref="DataContent"/>.
    /// </summary>
    public Prompt(params IEnumerable<ChatMessage> messages)
    {
        ArgumentNullException.ThrowIfNull(messages);
        Messages = [.. messages];
    }

    internal IReadOnlyList<ChatMessage> Messages { get; }

    /// <summary>One message of the user's.</summary>
    public static implicit operator Prompt(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(new ChatMessage(ChatRole.User, text));
    }
}
