namespace Formwork.Prompts;

/// <summary>Collects the pieces of a prompt, and keeps a format's own apart from users' text.</summary>
internal sealed class PromptWriter
{
    public List<PromptPart> Parts { get; } = [];

    public static string TextOf(IEnumerable<PromptPart> parts) => string.Concat(parts.Select(part => part.Text));

    /// <summary>Adds pieces of the layout's own.</summary>
    public PromptWriter Own(params string[] texts)
    {
        Parts.AddRange(texts.Select(text => new PromptPart(text, MayHoldMarkers: true)));
        return this;
    }

    public PromptWriter Text(string text)
    {
        Parts.Add(new PromptPart(text, MayHoldMarkers: false));
        return this;
    }

    /// <summary>Adds a piece of the layout's own, without its leading whitespace if the prompt ends in some.</summary>
    public PromptWriter Spaced(string text) =>
        Own(Parts.FindLast(part => part.Text.Length > 0)?.Text is [.., ' ' or '\n'] ? text.TrimStart() : text);

    /// <summary>Adds the characters of other pieces between two offsets.</summary>
    public void Copy(List<PromptPart> parts, int start, int end)
    {
        foreach (PromptPart part in parts)
        {
            (int from, int to) = (Math.Max(start, 0), Math.Min(end, part.Text.Length));
            if (from < to)
            {
                Parts.Add(part with { Text = part.Text[from..to] });
            }

            (start, end) = (start - part.Text.Length, end - part.Text.Length);
        }
    }

    public PromptWriter Framed(TurnFrame frame, string text) => Own(frame.Opening).Text(text).Own(frame.Closing);
}
