using Formwork.Server.Generation;
using Formwork.Thinking;

namespace Formwork.Server.Interactions;

/// <summary>One step of an interaction. While an answer is written, it may be only the next piece of one.</summary>
internal abstract record Step
{
    /// <summary>The same word on the wire and in the database.</summary>
    public abstract string Type { get; }

    /// <summary>The steps of some turns.</summary>
    public static IEnumerable<Step> Of(IEnumerable<Message> turns) =>
        turns.SelectMany(turn =>
            (Step[])
                [
                    .. turn.Thought is null ? (Step[])[] : [new ThoughtStep("", ThoughtSignature.Create(turn.Thought))],
                    .. turn.Results.Select(result => new ResultStep(result)),
                    .. turn.Media.Select(part => new MediaStep(part)),
                    .. turn.Text.Length == 0
                    && (turn.Calls.Count + turn.Media.Count + turn.Results.Count > 0 || turn.Thought is not null)
                        ? (Step[])[]
                        : [new TextStep(turn.Role, turn.Text)],
                    .. turn.Calls.Select(call => new CallStep(call)),
                ]
        );

    /// <summary>The turns of some steps. Those of the model's are joined where its prompt is made.</summary>
    public static IEnumerable<Message> Turns(IReadOnlyList<Step> steps)
    {
        // A model is shown only its latest thoughts, so no others are unpacked.
        HashSet<int> latest =
        [
            .. steps
                .Index()
                .Where(entry => entry.Item is ThoughtStep)
                .Select(entry => entry.Index)
                .TakeLast(Transcript.MaxSignatures),
        ];
        return steps
            .Select(
                (step, index) =>
                    step switch
                    {
                        TextStep text => new Message(text.Role, text.Text),
                        ThoughtStep { Signature: { } signature } when latest.Contains(index) => new Message(
                            Role.Model,
                            ""
                        )
                        {
                            Thought = ThoughtSignature.Read(signature),
                        },
                        MediaStep media => new Message(Role.User, "") { Media = [media.Part] },
                        CallStep call => new Message(Role.Model, "") { Calls = [call.Call] },
                        ResultStep result => new Message(Role.User, "") { Results = [result.Result] },
                        _ => null,
                    }
            )
            .OfType<Message>();
    }

    /// <summary>The step that an event is a piece of, if any.</summary>
    public static Step? Of(GenerationEvent item) =>
        item switch
        {
            TextDelta text => new TextStep(Role.Model, text.Text),
            ThoughtDelta thought => new ThoughtStep(thought.Text, Signature: null),
            ThoughtFinished thought => new ThoughtStep("", thought.Signature),
            FunctionCalled called => new CallStep(called.Call),
            _ => null,
        };

    /// <summary>Joins pieces into whole steps.</summary>
    public static List<Step> Join(IReadOnlyList<Step> pieces)
    {
        var steps = new List<Step>();
        for (int start = 0, end; start < pieces.Count; start = end)
        {
            end = start + 1;
            while (end < pieces.Count && pieces[end].Continues(pieces[end - 1]))
            {
                end++;
            }

            Step[] run = [.. pieces.Take(start..end)];
            steps.Add(
                run[^1] switch
                {
                    TextStep text => text with
                    {
                        Text = string.Concat(run.OfType<TextStep>().Select(piece => piece.Text)),
                    },
                    ThoughtStep thought => thought with
                    {
                        Summary = string.Concat(run.OfType<ThoughtStep>().Select(piece => piece.Summary)),
                    },
                    Step whole => whole,
                }
            );
        }

        return steps;
    }

    /// <summary>Whether this piece belongs to the same step as the one before it.</summary>
    public bool Continues(Step? before) => this is TextStep or ThoughtStep && before?.Type == Type;

    /// <summary>The whole step, as the wire has it.</summary>
    public abstract object Describe();

    /// <summary>What a stream starts the step with.</summary>
    public virtual object Opening() => Describe();

    /// <summary>What a stream sends of this piece after that.</summary>
    public virtual IEnumerable<StepDelta> Deltas() => [];
}

/// <summary>A delta of a stream. One with text can be sent from the middle of it.</summary>
/// <param name="Text">Null for one that is sent whole or not at all.</param>
/// <param name="Describe">From the text that the client lacks, the delta as the wire has it.</param>
internal sealed record StepDelta(string? Text, Func<string, object> Describe);
