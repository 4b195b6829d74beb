using System.Text;
using Formwork.Prompts;

namespace Formwork.Decoding;

/// <summary>What ends the plain text of a step in a model's turn, besides an end token.</summary>
internal sealed record StepEnding
{
    public static StepEnding None { get; } = new();

    /// <summary>The markers with which the model closes its thought, or opens a call.</summary>
    public int[] Markers { get; private init; } = [];

    /// <summary>The same for a model that spells them out. They work as stop sequences.</summary>
    public string[] Texts { get; private init; } = [];

    /// <summary>The marker that must come first, or else the step is over before it has begun.</summary>
    public int? Opener { get; private init; }

    /// <summary>
    /// For a glimpse, in which any token may come: whether those so far open a call, or null to go on.
    /// </summary>
    public Func<int[], bool?>? OpensCall { get; private init; }

    public static StepEnding Of(Conversation conversation, ITokenizer tokenizer)
    {
        string Spell(int token) => tokenizer.FindMarker(token) ?? Encoding.UTF8.GetString(tokenizer.Vocabulary[token]);

        StepEnding On(string[] cues) =>
            new()
            {
                Markers = [.. cues.Select(tokenizer.FindMarker).OfType<int>()],
                Texts = [.. cues.Where(cue => tokenizer.FindMarker(cue) is null)],
            };

        return (conversation.Turn.Next, tokenizer.Layout) switch
        {
            (TurnStep.Thought, { Thought: { } thought }) => On([thought.Cue]) with
            {
                Opener = conversation.Turn.MayDecline ? tokenizer.FindMarker(thought.Opening.Trim()) : null,
            },
            (TurnStep.TextOrCall, { Cues: { } cues }) => On(cues.For(conversation)),
            (TurnStep.Glimpse, { Cues: { } cues }) => new()
            {
                OpensCall = tokens => cues.OpensCall(conversation, string.Concat(tokens.Select(Spell))),
            },
            _ => None,
        };
    }
}
