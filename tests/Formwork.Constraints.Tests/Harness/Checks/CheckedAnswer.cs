namespace Formwork.Constraints.Tests.Harness;

/// <summary>What is checked at each step of an answer.</summary>
[Flags]
internal enum StepChecks
{
    None = 0,

    /// <summary>The mask equals what trying each token in turn gives.</summary>
    ReferenceMask = 1,

    /// <summary>There is an ending, and it is accepted.</summary>
    Ending = 2,

    /// <summary>A few more of the allowed tokens each lead to an ending.</summary>
    SideSteps = 4,
}

/// <summary>One answer, taken a token at a time with the matcher's promises checked along the way.</summary>
internal sealed class CheckedAnswer(Grammar grammar, TestVocabulary tokens, StepChecks checks)
{
    public const string NoEnding = "Dead end: no ending";

    private const int LongestEnding = 1 << 20;
    private const int SideSteps = 3;

    private readonly Matcher _matcher = grammar.CreateMatcher(tokens.Vocabulary);
    private readonly uint[] _mask = new uint[tokens.Vocabulary.MaskLength];
    private readonly List<byte> _text = [];

    /// <summary>
    /// Takes random allowed tokens, up to a budget, and then the matcher's ending. Gives the whole document.
    /// </summary>
    public byte[] Walk(Random random, int budget)
    {
        try
        {
            for (int step = 0; step < budget && !_matcher.IsClosed; step++)
            {
                CheckStep();
                if (tokens.PickAllowed(_mask, random) is not { } token)
                {
                    Require(_matcher.IsComplete, "Empty mask");
                    break;
                }

                for (int side = 0; side < SideSteps && checks.HasFlag(StepChecks.SideSteps); side++)
                {
                    CheckSideStep(tokens.PickAllowed(_mask, random)!.Value);
                }

                Take(token);
            }

            CheckStep();
            return [.. _text, .. CheckEnding(_matcher, null)];
        }
        catch (Exception exception)
        {
            throw FindingException.From(exception, Place(null));
        }
    }

    /// <summary>
    /// Takes given tokens for as long as the masks allow them. Tells whether they make a whole answer.
    /// </summary>
    public bool Follow(IEnumerable<int> path)
    {
        try
        {
            foreach (int token in path)
            {
                CheckStep();
                if (!TestVocabulary.Has(_mask, token))
                {
                    return false;
                }

                Take(token);
            }

            CheckStep();
            return _matcher.IsComplete;
        }
        catch (Exception exception)
        {
            throw FindingException.From(exception, Place(null));
        }
    }

    private void Take(int token)
    {
        Require(_matcher.TryAccept(token), "Token in the mask is not accepted", token);
        _text.AddRange(tokens.Vocabulary[token]);
    }

    private void CheckStep()
    {
        // The buffer is the caller's, and may hold anything.
        Array.Fill(_mask, 0xA5A5A5A5);
        _matcher.FillMask(_mask);
        Require(
            TestVocabulary.Has(_mask, tokens.EndToken) == _matcher.IsComplete,
            "End token's bit differs from IsComplete"
        );
        Require(_matcher.IsComplete || !_matcher.IsClosed, "Closed but not complete");
        if (checks.HasFlag(StepChecks.ReferenceMask))
        {
            CheckReferenceMask();
        }

        if (checks.HasFlag(StepChecks.Ending))
        {
            Require(
                CheckEnding(_matcher, null).AsSpan().StartsWith(_matcher.GetForcedBytes()),
                "Ending does not start with the forced bytes"
            );
        }
    }

    private void CheckReferenceMask()
    {
        Matcher probe = _matcher.Fork();
        for (int token = 0; token < _mask.Length * 32; token++)
        {
            bool accepted = token < tokens.Vocabulary.Count && probe.TryAccept(token);
            if (accepted != TestVocabulary.Has(_mask, token))
            {
                Require(token < tokens.Vocabulary.Count, "Bit set past the last token");
                Require(
                    _matcher.Fork().TryAccept(token) == accepted,
                    "Restore or a refused token changed the state",
                    token
                );
                Require(
                    false,
                    accepted ? "Accepted token is not in the mask" : "Token in the mask is not accepted",
                    token
                );
            }

            if (accepted)
            {
                probe.Restore(_matcher);
            }
        }
    }

    private void CheckSideStep(int token)
    {
        Matcher side = _matcher.Fork();
        Require(side.TryAccept(token), "Token in the mask is not accepted", token);
        CheckEnding(side, token);
    }

    private byte[] CheckEnding(Matcher matcher, int? token)
    {
        byte[] ending = matcher.GetEnding(LongestEnding) ?? throw new FindingException(NoEnding, Place(token));
        Matcher probe = matcher.Fork();
        if (!probe.TryAcceptBytes(ending) || !probe.IsComplete || (ending.Length == 0) != matcher.IsComplete)
        {
            throw new FindingException("Wrong ending", $"{Show.Cut(Show.Bytes(ending))} {Place(token)}");
        }

        return ending;
    }

    private void Require(bool holds, string kind, int? token = null)
    {
        if (!holds)
        {
            throw new FindingException(kind, Place(token));
        }
    }

    private string Place(int? token) =>
        $"after {Show.Bytes([.. _text])}{(token is { } id ? $" with token {id} {Show.Bytes(tokens.Vocabulary[id])}" : "")} (vocabulary: {tokens.Name})";
}
