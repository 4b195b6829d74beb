using Formwork.Constraints;
using Formwork.Fields;

namespace Formwork.Decoding;

/// <summary>
/// A matcher that takes tokens only while its answer can still be closed within the token limit. That is checked for
/// every token, even far from the limit, since one key can commit an answer to a thousand items.
/// </summary>
internal sealed class ClosingMatcher
{
    private readonly TokenTable _table;
    private readonly Matcher _probe;
    private int _room;

    // A valid ending that fits the room. It need not be the shortest, and trying it again is far cheaper than a search.
    private ReadOnlyMemory<byte> _ending;

    public ClosingMatcher(Grammar grammar, AnswerPlan plan)
    {
        _table = plan.Table;
        _room = plan.MaxTokens;
        _ending = plan.ShortestAnswer;
        Matcher = grammar.CreateMatcher(_table.Vocabulary);
        _probe = Matcher.Fork();
    }

    /// <summary>For questions only: tokens go through <see cref="TryAccept"/>.</summary>
    public Matcher Matcher { get; }

    /// <summary>
    /// Takes tokens that the grammar allows, unless they leave too little room for an ending. False leaves the state as
    /// it was.
    /// </summary>
    public bool TryAccept(params ReadOnlySpan<int> tokens)
    {
        int room = _room - tokens.Length;
        if (room < 0 || FindEndingAfter(tokens, room) is not { } ending)
        {
            return false;
        }

        Accept(Matcher, tokens);
        (_room, _ending) = (room, ending);
        return true;
    }

    /// <summary>Whether <see cref="TryAccept"/> would take tokens.</summary>
    public bool CanAccept(ReadOnlySpan<int> tokens) =>
        tokens.Length <= _room && FindEndingAfter(tokens, _room - tokens.Length) is not null;

    public Mark Save() => new(Matcher.Fork(), _room, _ending);

    public void Restore(Mark mark)
    {
        Matcher.Restore(mark.Matcher);
        (_room, _ending) = (mark.Room, mark.Ending);
    }

    /// <summary>The tokens that close the answer.</summary>
    public int[] SpellEnding() => _table.Vocabulary.Spell((ShortestEnding(Matcher, _room) ?? _ending).Span)!;

    /// <summary>The tokens that bring the open number to its nearest end.</summary>
    public int[] SpellRestOfNumber() =>
        _table.Vocabulary.Spell([
            .. (ShortestEnding(Matcher, _room) ?? _ending).ToArray().TakeWhile(next => JsonPlace.IsInWord((char)next)),
        ])!;

    private static void Accept(Matcher matcher, ReadOnlySpan<int> tokens)
    {
        foreach (int token in tokens)
        {
            if (!matcher.TryAccept(token))
            {
                throw new InvalidOperationException($"The grammar refused token {token} after allowing it.");
            }
        }
    }

    private ReadOnlyMemory<byte>? FindEndingAfter(ReadOnlySpan<int> tokens, int room)
    {
        if (
            tokens is [int token]
            && _table.Vocabulary[token] is var bytes
            && _ending.Span.StartsWith(bytes)
            && Fits(_ending.Span[bytes.Length..], room)
        )
        {
            return _ending[bytes.Length..];
        }

        if (Fits(_ending.Span, room) && Probe(tokens).TryAcceptBytes(_ending.Span) && _probe.IsComplete)
        {
            return _ending;
        }

        return ShortestEnding(Probe(tokens), room);
    }

    private Matcher Probe(ReadOnlySpan<int> tokens)
    {
        _probe.Restore(Matcher);
        Accept(_probe, tokens);
        return _probe;
    }

    private ReadOnlyMemory<byte>? ShortestEnding(Matcher matcher, int room) =>
        matcher.GetEnding(_table.MaxBytes(room)) is { } ending && Fits(ending, room)
            ? ending
            : default(ReadOnlyMemory<byte>?);

    private bool Fits(ReadOnlySpan<byte> ending, int room) =>
        (ending.Length <= room && !ending.ContainsAnyExcept(_table.SingleBytes))
        || _table.Vocabulary.Spell(ending)?.Length <= room;

    internal sealed record Mark(Matcher Matcher, int Room, ReadOnlyMemory<byte> Ending);
}
