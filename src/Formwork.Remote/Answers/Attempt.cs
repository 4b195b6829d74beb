using System.Text;
using Formwork.Remote.Engines;

namespace Formwork.Remote.Answers;

/// <summary>One question to an engine, and what came of it.</summary>
internal sealed class Attempt(Question question)
{
    public Question Question => question;

    /// <summary>All the text that was read, valid or not.</summary>
    public StringBuilder Text { get; } = new();

    public List<TokenChoice> Tokens { get; } = [];

    /// <summary>The pieces with text or thought. Most engines send one for each token.</summary>
    public int Pieces { get; set; }

    public int ThoughtPieces { get; set; }

    public Tally? Tally { get; set; }

    public FinishReason? Finish { get; set; }

    /// <summary>The piece that the format did not allow.</summary>
    public string? Refused { get; set; }

    /// <summary>Why the reply is not whole.</summary>
    public string? Break { get; set; }

    public bool IsThoughtCut { get; set; }

    /// <summary>The characters of the answer after which Formwork wrote its end, if it did.</summary>
    public int? ClosedAt { get; set; }

    /// <summary>Whether it was broken off at a loop.</summary>
    public bool HasLooped { get; set; }

    /// <summary>Whether Formwork wrote its end because of a loop, and not at the token limit.</summary>
    public bool IsClosedAfterLoop { get; set; }

    public bool WasClosed => ClosedAt is not null;

    // SGLang reports 0 where it does not count them.
    public int ThoughtTokens => Tally?.Thought is > 0 and int counted ? counted : ThoughtPieces;

    public int AnswerTokens => Math.Max((Tally?.Written ?? Pieces) - ThoughtTokens, 0);
}
