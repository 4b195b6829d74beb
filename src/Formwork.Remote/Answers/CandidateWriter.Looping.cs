using Formwork.Remote.Engines;

namespace Formwork.Remote.Answers;

// Gets the rest of a JSON answer, once a loop in it has been closed.
internal sealed partial class CandidateWriter
{
    /// <summary>The loops after which an engine is still asked to go on. Each costs a request.</summary>
    private const int MaxLoops = 8;

    /// <summary>The log probabilities of the replies that the present one goes on from.</summary>
    private List<TokenChoice> _earlierTokens = [];

    private bool IsOpenAfterLoop => _plan.Format is not null && _answer.Loops.Count > 0 && !_answer.IsClosed;

    /// <summary>What changes in the next question, if the engine can write the values after a loop.</summary>
    private Func<Question, Question>? GoOnAfterLoop(Attempt reply)
    {
        if (!reply.HasLooped || !IsOpenAfterLoop || !_engine.Continues || _answer.Loops.Count > MaxLoops)
        {
            return null;
        }

        _earlierTokens = [.. reply.Tokens.SkipLast(1)];
        (string start, int spent) = (_answer.ToString(), _tokens);
        return question => GoingOn(question, start, spent);
    }

    /// <summary>
    /// Closes an answer that nobody will finish. It is a miss if asking again would give more values.
    /// </summary>
    private Miss? CloseAfterLoop(Attempt reply, bool mayAskAgain)
    {
        int length = _answer.Length;
        (reply.ClosedAt, reply.IsClosedAfterLoop, reply.Refused) = (length, true, null);
        bool isClosed = _answer.TryClose();
        bool hasPlaceholders = _answer.From(length).AsSpan().ContainsAnyExcept("]}");
        reply.Finish = hasPlaceholders ? FinishReason.MaxTokens : FinishReason.Stop;
        return !isClosed || (hasPlaceholders && mayAskAgain && _sent == 0 && !_engine.Continues)
            ? new Miss("The answer kept repeating itself.", "Write each thing once.")
            : RemoteNotes.FindMisquote(_plan.Format!, _plan.Input, _answer.ToString());
    }
}
