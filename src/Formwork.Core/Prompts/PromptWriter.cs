namespace Formwork.Prompts;

/// <summary>Collects the pieces of a prompt, and keeps a format's own apart from users' text.</summary>
internal sealed class PromptWriter
{
    public List<PromptPart> Parts { get; } = [];

    /// <summary>Adds pieces of the format's own. Each marker stands alone.</summary>
    public PromptWriter Own(params string[] texts)
    {
        Parts.AddRange(texts.Select(text => new PromptPart(text, MayBeMarker: true)));
        return this;
    }

    public PromptWriter Text(string text)
    {
        Parts.Add(new PromptPart(text, MayBeMarker: false));
        return this;
    }

    public PromptWriter Framed(TurnFrame frame, string text) => Own(frame.Opening).Text(text).Own(frame.Closing);
}
