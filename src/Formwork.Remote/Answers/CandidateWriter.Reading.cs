using Formwork.Remote.Engines;
using Formwork.Remote.Transport;

namespace Formwork.Remote.Answers;

// Reads one reply, and passes on its text.
internal sealed partial class CandidateWriter
{
    /// <summary>
    /// How many pieces of chatter after a whole answer are sat through, for the usage figures behind them.
    /// </summary>
    private const int MaxChatter = 32;

    private async Task ReadAsync(Attempt reply, CancellationToken cancellationToken)
    {
        var continuation = new Continuation(reply.Question.Start);
        bool thinks = !_thought.HasEnded;
        int chatter = 0;
        try
        {
            await foreach (Piece piece in _engine.AskAsync(reply.Question, cancellationToken).ConfigureAwait(false))
            {
                (reply.Tally, reply.Finish) = (piece.Tally ?? reply.Tally, piece.Finish ?? reply.Finish);
                reply.Tokens.AddRange(piece.Thought.Length > 0 && piece.Text.Length == 0 ? [] : piece.Tokens);
                if (piece.Text.Length + piece.Thought.Length > 0 && reply.Pieces++ == 0)
                {
                    Accept();
                }

                if (piece.Thought.Length > 0)
                {
                    reply.ThoughtPieces++;
                    _thought.Append(piece.Thought);
                    reply.IsThoughtCut =
                        !_thought.HasEnded
                        && piece.Text.Length == 0
                        && reply.Question.Thinks != false
                        && _thought.Tokens >= _plan.ThoughtLimit;
                }

                if (
                    reply.IsThoughtCut
                    || (
                        piece.Text.Length > 0
                        && !Take(reply, continuation.Take(piece.Text))
                        && (!_answer.IsClosed || ++chatter > MaxChatter)
                    )
                    || reply.HasLooped
                )
                {
                    break;
                }
            }
        }
        catch (BrokenReplyException fault)
        {
            reply.Break = reply.Finish is null ? fault.Message : null;
        }

        _tokens += reply.AnswerTokens;
        _thought.Tokens = thinks ? reply.ThoughtTokens : _thought.Tokens;
    }

    private void Accept()
    {
        if (_wasSchemaRefused)
        {
            _plan.Warn(
                new RequestWarning(
                    RequestField.Format,
                    "The server refused the schema, so it enforces less of it. The answer is checked against all of it."
                )
            );
        }

        // Whether the engine gives log probabilities shows only at the end.
        if (_question.Logprobs is null && !_isAccepted)
        {
            Send(null);
        }
    }

    /// <summary>False if the text cannot be the answer's next.</summary>
    private bool Take(Attempt reply, string? text)
    {
        if (text is null)
        {
            reply.Break =
                $"{_engine.Model.Kind.Name} began a new answer, in place of going on from the one that was sent.";
            return false;
        }

        // A template puts blank lines between a thought and its answer.
        text = _answer.Length == 0 && reply.ThoughtPieces > 0 ? text.TrimStart() : text;
        reply.Text.Append(text);
        int loops = _answer.Loops.Count;
        bool isTaken = _answer.TryAppend(text);
        reply.HasLooped = _answer.Loops.Count > loops;
        if (!isTaken && !reply.HasLooped)
        {
            reply.Refused ??= text;
            return false;
        }

        if (_answer.HasSubstance && !_plan.IsHeld)
        {
            SendText(_answer.From(_sent), []);
        }

        return true;
    }

    private void SendText(string text, IReadOnlyList<TokenChoice> logprobs)
    {
        _thought.End(hasAnswerBegun: true);
        _sent += text.Length;
        if (text.Length > 0)
        {
            Send(new TextDelta(_index, text, logprobs));
        }
    }
}
