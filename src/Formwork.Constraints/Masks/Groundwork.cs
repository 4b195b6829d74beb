namespace Formwork.Constraints.Masks;

/// <summary>
/// The hundreds of tokens that most masks outside strings share, as bitsets to start from. Copying one is quicker than
/// clearing a mask and setting them.
/// </summary>
internal sealed class Groundwork
{
    /// <summary>By whether they have digits, and then whether they have free text.</summary>
    private readonly uint[][] _bitsets = new uint[4][];

    /// <param name="entry">Where the tokens start, outside strings.</param>
    /// <param name="maskLength">The words of a mask.</param>
    /// <param name="freeText">The tokens that open a string at once and stay inside it.</param>
    public Groundwork(EntryTrie entry, int maskLength, int[] freeText)
    {
        TokenTrie trie = entry.Trie;
        List<int> digits = [];
        for (char first = entry.Entry == Entry.InScalar ? '0' : '1'; first <= '9'; first++)
        {
            if (entry.Child(TokenTrie.Root, first) is >= 0 and var child && trie.Below[child].IsWithin(LabelSet.Digits))
            {
                DigitStarts |= LabelSet.Of(first);
                DigitCount = Math.Max(DigitCount, trie.Nodes[child].Height + 1);
                digits.AddRange(trie.AllTokens(trie.Nodes[child]));
            }
        }

        for (int index = 0; index < _bitsets.Length; index++)
        {
            uint[] bits = _bitsets[index] = new uint[maskLength];
            Bits.Set(bits, trie.OwnTokens(trie.Nodes[TokenTrie.Root]));
            Bits.Set(bits, (index & 2) == 0 ? [] : [.. digits]);
            Bits.Set(bits, (index & 1) == 0 ? [] : freeText);
        }
    }

    /// <summary>The digits that start only tokens of digits.</summary>
    public LabelSet DigitStarts { get; }

    /// <summary>The most digits that such a token has.</summary>
    public int DigitCount { get; }

    /// <summary>The tokens of whitespace that ends nothing, and perhaps those of digits and of free text.</summary>
    public uint[] With(bool digits, bool freeText) => _bitsets[(digits ? 2 : 0) + (freeText ? 1 : 0)];
}
