using System.Text;

namespace Formwork.Prompts;

/// <summary>
/// Holds the places of pictures and sounds while a conversation is laid out. Each becomes a word in its turn's text, so
/// any template or format keeps it, and the projector later frames it in the markers that its model was trained with.
/// </summary>
internal static class MediaSlots
{
    /// <param name="conversation">The conversation.</param>
    /// <param name="word">Gives the word for each picture or sound, in their order.</param>
    public static Conversation Fill(Conversation conversation, Func<MediaPart, string> word) =>
        conversation with
        {
            Turns = [.. conversation.Turns.Select(turn => turn.Media.Count == 0 ? turn : Fill(turn, word))],
        };

    private static Message Fill(Message turn, Func<MediaPart, string> word)
    {
        var text = new StringBuilder();
        bool followsText = false;
        foreach (MessagePart part in turn.Parts)
        {
            if (part is MediaPart media)
            {
                text.Append(word(media));
                followsText = false;
            }
            else if (part is TextPart { Text.Length: > 0 } said)
            {
                text.Append(followsText ? Message.Separator : "").Append(said.Text);
                followsText = true;
            }
        }

        return turn.Changing<MediaPart>(_ => null).WithText(text.ToString());
    }
}
