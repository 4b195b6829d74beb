using Formwork.Constraints.Matching;

namespace Formwork.Constraints.Masks;

/// <summary>
/// Fills one mask. Outside strings it walks a small trie with the machine. Inside one it takes what is cached for the
/// automata, and then corrects that along the few texts that are special: listed ones, declared names and repeats.
/// </summary>
internal readonly ref partial struct MaskFiller
{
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

        _scratch.Escapes = EscapePlace.Later;
        if (cursor.IsInString)
        {
            FillString(cursor with { Decoder = default }, TokenTrie.Root, overwrites: true);
        }
        else
        {
            FillStructure(cursor);
        }

        if (_machine.MaxWhitespace != int.MaxValue)
        {
            LimitWhitespace(cursor.Spaces);
        }

        if (_machine.IsNarrow)
        {
            LimitEscapes();
        }
    }

    /// <summary>
    /// The plain way, which needs no preparation: in the middle of a character, and for bare choices.
    /// </summary>
    private void WalkBytes(in Cursor cursor, int index)
    {
        TokenTrie trie = _index.Raw;
        ref readonly TrieNode node = ref trie.Nodes[index];
        Bits.SetIndexed(_mask, trie.OwnTokens(node));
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
    private void LimitEscapes()
    {
        for (EscapePlace place = EscapePlace.Later; place <= _scratch.Escapes; place++)
        {
            foreach (int token in _entry.Escaping[(int)place])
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
