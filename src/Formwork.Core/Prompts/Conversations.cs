using Formwork.Formats;

namespace Formwork.Prompts;

/// <summary>Turns a request into what its model is told.</summary>
internal static class Conversations
{
    /// <summary>
    /// The instruction and the schema come before the turns, because those are what requests have in common.
    /// </summary>
    public static Conversation Of(GenerationRequest request, CompiledFormat format)
    {
        var turns = new List<Message>();
        var run = new List<Message>();
        for (int index = 0; index < request.Messages.Count; index++)
        {
            run.Add(request.Messages[index]);
            if (index + 1 == request.Messages.Count || request.Messages[index + 1].Role != run[0].Role)
            {
                turns.Add(Join(run));
                run.Clear();
            }
        }

        // Models are trained to see only the thoughts that they have had since the user last spoke.
        for (int index = turns.FindLastIndex(turn => turn.IsQuestion); index >= 0; index--)
        {
            turns[index] = turns[index].Thought is null ? turns[index] : turns[index] with { Thought = null };
        }

        return new Conversation(
            Instruction(request, format),
            turns,
            Thinking: request.Turn.Next == TurnStep.Thought || request.Turn.Thought is not null
        )
        {
            Functions = request.Functions,
            Turn = request.Turn,
        };
    }

    /// <summary>The system instruction with the format's, or null if there is neither.</summary>
    public static string? Instruction(GenerationRequest request, CompiledFormat format) =>
        JoinTexts([request.SystemInstruction, request.ShowsFormat ? format.Instruction : null]) is { Length: > 0 } text
            ? text
            : null;

    private static Message Join(List<Message> run) =>
        new(run[0].Role, JoinTexts(run.Select(message => message.Text)))
        {
            Thought = JoinTexts(run.Select(message => message.Thought)) is { Length: > 0 } thought ? thought : null,
            Calls = [.. run.SelectMany(message => message.Calls)],
            Results = [.. run.SelectMany(message => message.Results)],
        };

    private static string JoinTexts(IEnumerable<string?> texts) =>
        string.Join("\n\n", texts.Where(text => !string.IsNullOrEmpty(text)));
}
