using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>
/// Fills one mask. Outside strings it walks a small trie with the machine. Inside one it takes what is cached for the
/// automata, and then corrects that along the few texts that are special: listed ones, declared names and repeats.
/// </summary>
internal readonly ref partial struct MaskFiller
{
    /// <summary>For each phase outside strings, the bytes that are worth asking the machine about.</summary>
    private static readonly LabelSet[] Expected = Array.ConvertAll(Enum.GetValues<Phase>(), phase => (
            phase switch
            {
                Phase.BeforeValue => " \"{[-0123456789tfn",
                Phase.FirstItem => " \"{[-0123456789tfn]",
                Phase.FirstKey => " \"}",
                Phase.BeforeKey => " \"",
                Phase.BeforeColon => " :",
                Phase.AfterValue => " ,]}",
                Phase.Constant => "aelrsu",
                _ => " ,]}0123456789.eE+-",
            }
        ).Aggregate(default(LabelSet), (set, sign) => set | LabelSet.Of(sign)));

    private readonly Machine _machine;
    private readonly Vocabulary _vocabulary;
    private readonly TokenIndex _index;
    private readonly MaskScratch _scratch;
    private readonly Span<uint> _mask;
    private readonly EntryTrie _entry;

    public MaskFiller(Machine machine, Vocabulary vocabulary, MaskScratch scratch, Span<uint> mask)
    {
        (_machine, _vocabulary, _index, _scratch) = (machine, vocabulary, vocabulary.Index, scratch);
        _mask = mask;
        ref readonly Cursor cursor = ref machine.Current;
        _entry = _index[
            cursor.IsInString
                ? cursor.Decoder.IsReady
                    ? Entry.InString
                    : Entry.AfterBackslash
                : cursor.Phase is Phase.Number or Phase.Constant
                    ? Entry.InScalar
                    : Entry.BetweenValues
        ];
    }

    public void Fill()
    {
        ref readonly Cursor cursor = ref _machine.Current;
        if (
            cursor.Phase == Phase.Bare
            || !(
                cursor.Decoder.IsReady
                || (cursor.Decoder.IsAfterBackslash && !(_machine.IsNarrow && HasLiterals(cursor)))
            )
        )
        {
            _mask.Clear();
            WalkBytes(cursor, TokenTrie.Root);
            return;
        }

        if (cursor.IsInString)
        {
            FillString(cursor with { Decoder = default }, TokenTrie.Root, overwrites: true);
        }
        else
        {
            _mask.Clear();
            Walk(cursor, _entry.Trie, TokenTrie.Root, _mask, isFirstString: true);
        }

        if (_machine.MaxWhitespace != int.MaxValue)
        {
            LimitWhitespace(cursor.Spaces);
        }

        if (_machine.IsNarrow)
        {
            LimitEscapes(onlyAfterQuote: cursor.IsInString && !HasLiterals(cursor));
        }
    }

    /// <summary>Sets the tokens at and below a node that the machine has reached.</summary>
    /// <param name="cursor">The machine's place.</param>
    /// <param name="trie">The trie.</param>
    /// <param name="index">The node.</param>
    /// <param name="output">The bits of that trie's tokens.</param>
    /// <param name="isFirstString">
    /// Whether no string has closed in this token yet. Later ones have few tokens, and are walked.
    /// </param>
    private void Walk(in Cursor cursor, TokenTrie trie, int index, Span<uint> output, bool isFirstString)
    {
        ref readonly TrieNode node = ref trie.Nodes[index];
        Bits.Set(output, trie.OwnTokens(node));
        if (node.ChildCount == 0)
        {
            return;
        }

        if (cursor.IsInString && isFirstString)
        {
            FillString(cursor, index, overwrites: false);
            return;
        }

        if (
            cursor.Phase == Phase.Number
            && trie.Below[index].IsWithin(LabelSet.Digits)
            && _machine.TakesAnyDigits(cursor, node.Height)
        )
        {
            Bits.Set(output, trie.AllTokens(node));
            return;
        }

        int[] labels = trie.EdgeLabels;
        LabelSet expected = cursor.IsInString ? default : Expected[(int)cursor.Phase];
        for (int child = node.FirstChild, end = child + node.ChildCount; child < end; child++)
        {
            int label = labels[child];
            if (cursor.IsInString || LabelSet.OfAscii(label).IsWithin(expected))
            {
                Cursor next = cursor;
                if (Step(ref next, label))
                {
                    Walk(next, trie, child, output, isFirstString);
                }
            }
        }
    }

    private bool Step(ref Cursor cursor, int label) =>
        !cursor.IsInString ? _machine.StepStructure(ref cursor, label)
        : label >= 0 ? _machine.StepCharacter(ref cursor, label)
        : label == Labels.Quote ? _machine.EndString(ref cursor)
        : _machine.CanFinishCharacter(cursor, Labels.DecoderOf(label));

    /// <summary>
    /// The plain way, which needs no preparation: in the middle of a character, and for bare choices.
    /// </summary>
    private void WalkBytes(in Cursor cursor, int index)
    {
        TokenTrie trie = _index.Raw;
        ref readonly TrieNode node = ref trie.Nodes[index];
        Bits.Set(_mask, trie.OwnTokens(node));
        for (int child = node.FirstChild, end = child + node.ChildCount; child < end; child++)
        {
            Cursor next = cursor;
            if (_machine.Step(ref next, (byte)trie.EdgeLabels[child]))
            {
                WalkBytes(next, child);
            }
        }
    }

    /// <summary>The tries know nothing of how long whitespace is.</summary>
    private void LimitWhitespace(int written)
    {
        int limit = _machine.MaxWhitespace;
        foreach (SpacedToken token in _entry.Spaced)
        {
            if (token.Longest <= limit - written)
            {
                break;
            }

            if (token.Longest > limit || token.Leading > limit - written)
            {
                Bits.Unset(_mask, token.Token);
            }
        }
    }

    /// <summary>Nor do they know how a character was spelt.</summary>
    private void LimitEscapes(bool onlyAfterQuote)
    {
        foreach (int token in _index.NeedlessEscapes)
        {
            if (!onlyAfterQuote || _vocabulary[token].Contains((byte)'"'))
            {
                Recheck(token);
            }
        }
    }

    private bool HasLiterals(in Cursor cursor)
    {
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Guard is null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Clears a token unless the machine itself allows it.</summary>
    private void Recheck(int token)
    {
        if (Bits.Has(_mask, token) && !Allows(token))
        {
            Bits.Unset(_mask, token);
        }
    }

    /// <summary>
    /// Whether a whole token is allowed. A walk may ask this of the tokens below its node: they lead through its
    /// place, so up to there they write on the machine's stacks just what is there already.
    /// </summary>
    private bool Allows(int token) => _machine.Allows(_vocabulary[token]);
}
