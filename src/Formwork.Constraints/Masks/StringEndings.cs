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
        PastComma,
        IntoLaterString,
    }

    public TokenTrie Trie { get; } = trie;

    public Reach[] Reaches { get; } = reaches;

    internal sealed class Builder
    {
        private readonly Dictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> _numbers =
            new Dictionary<int[], int>(SequenceComparer.Instance).GetAlternateLookup<ReadOnlySpan<int>>();

        private readonly LabelSequences _sequences = new();
        private readonly List<Reach> _reaches = [];

        public int NumberOf(ReadOnlySpan<int> ending)
        {
            if (_numbers.TryAdd(ending, _sequences.Count))
            {
                ending.CopyTo(_sequences.Reserve(ending.Length));
                _sequences.Commit(_sequences.Count, ending.Length);
                int comma = ending.IndexOf(',');
                _reaches.Add(comma < 0 ? Reach.Near : ending[comma..].Contains(Labels.Quote) ? Reach.IntoLaterString : Reach.PastComma);
            }

            return _numbers[ending];
        }

        public StringEndings Build() => new(new TokenTrie(_sequences, summarises: true), [.. _reaches]);
    }
}
