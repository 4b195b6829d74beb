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
        List<Message> turns = Message.Alternating(request.Messages);

        // Models are trained to see only the thoughts that they have had since the user last spoke.
        for (int index = turns.FindLastIndex(turn => turn.IsQuestion); index >= 0; index--)
        {
            turns[index] = turns[index].Thought is null ? turns[index] : turns[index].Changing<ThoughtPart>(_ => null);
        }

        return new Conversation(
            Instruction(request, format),
            turns,
            Thinking: request.Turn.Next == TurnStep.Thought || request.Turn.Thought is not null
        )
        {
            Functions = request.Functions,
            Scope = request.CacheScope,
            // A grammar's answer is steered through its start instead, so that the start is checked.
            Turn =
                format.Grammar is null && request.AnswerStart.Length > 0
                    ? request.Turn with
                    {
                        Text = request.AnswerStart,
                    }
                    : request.Turn,
        };
    }

    /// <summary>The system instruction with the format's, or null if there is neither.</summary>
    public static string? Instruction(GenerationRequest request, CompiledFormat format) =>
        Message.JoinTexts([request.SystemInstruction, request.ShowsFormat ? format.Instruction : null])
            is { Length: > 0 } text
            ? text
            : null;
}
