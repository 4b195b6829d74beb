using Formwork.Constraints;

namespace Formwork.Decoding;

/// <summary>A matcher that takes tokens only while its answer can still be closed within the token limit.</summary>
internal sealed class ClosingMatcher
{
    private readonly TokenTable _table;
    private readonly Matcher _checkpoint;

    // The tokens that are left. The shortest ending always fits them.
    private int _room;

    public ClosingMatcher(Grammar grammar, TokenTable table, int maxTokens)
    {
        _table = table;
        _room = maxTokens;
        Matcher = grammar.CreateMatcher(table.Vocabulary);
        _checkpoint = Matcher.Fork();
    }

    /// <summary>For questions only: tokens go through <see cref="TryAccept"/>.</summary>
    public Matcher Matcher { get; }

    /// <summary>Takes tokens that the grammar allows, unless they leave too little room for an ending. False leaves the state as it was.</summary>
    public bool TryAccept(params ReadOnlySpan<int> tokens)
    {
        _checkpoint.Restore(Matcher);
        foreach (int token in tokens)
        {
            if (!Matcher.TryAccept(token))
            {
                throw new InvalidOperationException($"The grammar refused token {token} after allowing it.");
            }
        }

        if (!EndingFits(_room - tokens.Length))
        {
            Matcher.Restore(_checkpoint);
            return false;
        }

        _room -= tokens.Length;
        return true;
    }

    /// <summary>The tokens that close the answer.</summary>
    public int[] SpellEnding() => _table.Vocabulary.Spell(Matcher.GetEnding(_table.MaxBytes(_room)) ?? throw Lost()) ?? throw Lost();

    private static InvalidOperationException Lost() => new("The answer has lost the ending that was kept for it.");

    // Asked for every token, even far from the limit: one key can commit an answer to a thousand items.
    private bool EndingFits(int room) =>
        room >= 0
        && Matcher.GetEnding(_table.MaxBytes(room)) is { } ending
        && ((ending.Length <= room && !ending.AsSpan().ContainsAnyExcept(_table.SingleBytes)) || _table.Vocabulary.Spell(ending)?.Length <= room);
}
