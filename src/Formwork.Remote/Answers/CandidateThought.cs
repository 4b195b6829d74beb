using System.Text;
using Formwork.Thinking;

namespace Formwork.Remote.Answers;

/// <summary>
/// What a model thought in an engine's own way. A candidate thinks once, however often its answer is asked for.
/// </summary>
internal sealed class CandidateThought(int candidate, bool isIncluded, Action<GenerationEvent> send)
{
    private readonly StringBuilder _text = new();

    /// <summary>The engine's count, or else the number of pieces, which is one for each token.</summary>
    public int Tokens { get; set; }

    public bool HasEnded { get; private set; }

    public string Text => _text.ToString().Trim();

    public void Append(string piece)
    {
        if (HasEnded)
        {
            return;
        }

        Tokens++;
        piece = _text.Length == 0 ? piece.TrimStart() : piece;
        _text.Append(piece);
        if (isIncluded && piece.Length > 0)
        {
            send(new ThoughtDelta(candidate, piece));
        }
    }

    /// <summary>Ends the thought, if there has been one or if the answer has begun.</summary>
    public void End(bool hasAnswerBegun)
    {
        if (!HasEnded && _text.Length > 0)
        {
            send(new ThoughtFinished(candidate, ThoughtSignature.Create(Text)));
        }

        HasEnded |= hasAnswerBegun || _text.Length > 0;
    }
}
