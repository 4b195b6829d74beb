using System.Collections;
using System.Text;
using Formwork.Formats;

namespace Formwork.Fields;

/// <summary>
/// What a request gives its model to read: the user's turns, without those that are
/// <see cref="Message.IsOutsideInput"/>.
/// </summary>
internal sealed class InputText(IReadOnlyList<Message> messages)
{
    /// <summary>
    /// The turns as a JSON string would spell them, with a line break, which no such string has, after each.
    /// </summary>
    public byte[] Escaped =>
        field ??= Encoding.UTF8.GetBytes(
            string.Concat(Turns.Select(turn => JsonText.Quote(turn.Item.Text)[1..^1] + "\n"))
        );

    public string Text => field ??= string.Join("\n\n", Turns.Select(turn => turn.Item.Text));

    private BitArray Insides => field ??= FindInsides(Escaped);

    private IEnumerable<(int Index, Message Item)> Turns =>
        messages.Index().Where(turn => turn.Item is { Role: Role.User, IsOutsideInput: false });

    /// <summary>The messages with nothing in the last turn of the input.</summary>
    public static Message[] Emptied(IReadOnlyList<Message> messages)
    {
        int start = messages.Count - messages.Reverse().TakeWhile(message => message.Role == Role.User).Count();
        return
        [
            .. messages.Select(
                (message, index) =>
                    index >= start && !message.IsOutsideInput
                        ? message.Changing<MediaPart>(_ => null).WithText("")
                        : message
            ),
        ];
    }

    /// <summary>Scripts that put no spaces between words have no letter case either.</summary>
    public static bool IsInWord(char character) =>
        char.IsLower(character) || char.IsUpper(character) || char.IsDigit(character);

    /// <summary>Where a text stands, as whole words if it does so anywhere. Later turns come first.</summary>
    public Quote? Find(string text) =>
        Find(text, StringComparison.Ordinal, asWords: true) ?? Find(text, StringComparison.Ordinal, asWords: false);

    /// <summary>Whether a text stands anywhere as whole words.</summary>
    public bool Mentions(string text, bool keepsCase) =>
        Find(text, keepsCase ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase, asWords: true)
            is not null;

    /// <summary>Whether a byte of <see cref="Escaped"/> is a later one of its character or its escape.</summary>
    public bool IsInsideCharacter(int index) => index < Insides.Length && Insides[index];

    private static BitArray FindInsides(byte[] text)
    {
        var insides = new BitArray(text.Length);
        for (int index = 0, left = 0; index < text.Length; index++)
        {
            insides[index] = left > 0 || text[index] is >= 0x80 and < 0xC0;
            left =
                left > 0 ? left - 1
                : text[index] != '\\' ? 0
                : text[index + 1] == 'u' ? 5
                : 1;
        }

        return insides;
    }

    private static bool SplitsWord(string text, int index) =>
        index > 0 && index < text.Length && IsInWord(text[index - 1]) && IsInWord(text[index]);

    private Quote? Find(string text, StringComparison comparison, bool asWords)
    {
        foreach ((int index, Message message) in Turns.Reverse())
        {
            string whole = message.Text;
            for (
                int start = whole.IndexOf(text, comparison);
                start >= 0;
                start = whole.IndexOf(text, start + 1, comparison)
            )
            {
                if (
                    !asWords
                    || text.Length == 0
                    || (!SplitsWord(whole, start) && !SplitsWord(whole, start + text.Length))
                )
                {
                    return new Quote(index, start, start + text.Length);
                }
            }
        }

        return null;
    }
}
