namespace Formwork;

/// <summary>One turn of a conversation. Its text is only ever text: chat markers in it have no effect.</summary>
internal sealed record Message(Role Role, string Text);

internal enum Role
{
    User,
    Model,
}
