using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>
/// What tokens have after a closing quote. Thousands of tokens share a few dozen endings, so each ending is
/// tested once: the trie's "tokens" are the endings' numbers.
/// </summary>
internal sealed class StringEndings(TokenTrie trie, StringEndings.Reach[] reaches)
{
    public const int None = -1;

    /// <summary>How far an ending goes into what follows the string, which may depend on what the string was.</summary>
    internal enum Reach : byte
    {
        Near,

        /// <summary>A comma, and at most the signs that open the next key or item.</summary>
        PastComma,
        IntoNext,
        PastNextString,
    }

    public TokenTrie Trie { get; } = trie;

    public Reach[] Reaches { get; } = reaches;

    internal sealed class Builder
    {
        private readonly Dictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> _numbers = new Dictionary<
            int[],
            int
        >(SequenceComparer.Instance).GetAlternateLookup<ReadOnlySpan<int>>();

        private readonly LabelSequences _sequences = new();
        private readonly List<Reach> _reaches = [];

        public int NumberOf(ReadOnlySpan<int> ending)
        {
            if (_numbers.TryAdd(ending, _sequences.Count))
            {
                ending.CopyTo(_sequences.Reserve(ending.Length));
                _sequences.Commit(_sequences.Count, ending.Length);
                _reaches.Add(ReachOf(ending));
            }

            return _numbers[ending];
        }

        public StringEndings Build() => new(new TokenTrie(_sequences, summarises: true), [.. _reaches]);

        private static Reach ReachOf(ReadOnlySpan<int> ending) =>
            !ending.Contains(',')
                ? Reach.Near
                : ending[(ending.IndexOf(',') + 1)..] switch
                {
                    [] or ['"'] or ['['] or ['{'] or ['{', '"'] => Reach.PastComma,
                    var rest => rest.Contains(Labels.Quote) ? Reach.PastNextString : Reach.IntoNext,
                };
    }
}
