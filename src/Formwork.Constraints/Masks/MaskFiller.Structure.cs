using Formwork.Constraints.Matching;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Masks;

// Outside strings: the machine walks the trie.
internal readonly ref partial struct MaskFiller
{
    /// <summary>For each phase outside strings, the bytes that are worth asking the machine about.</summary>
    private static readonly LabelSet[] Expected = Array.ConvertAll(Enum.GetValues<Phase>(), phase => (
            phase switch
            {
                Phase.FirstKey => " \"}",
                Phase.BeforeKey => " \"",
                Phase.BeforeColon => " :",
                Phase.AfterValue => " ,]}",
                Phase.Constant => "aelrsu",
                _ => " ,]}0123456789.eE+-",
            }
        ).Aggregate(default(LabelSet), (set, sign) => set | LabelSet.Of(sign)));

    /// <summary>For each set of kinds of value, the bytes that can start one.</summary>
    private static readonly LabelSet[] ValueStarts =
    [
        .. Enumerable
            .Range(0, Node.AllKinds + 1)
            .Select(kinds =>
                ((string[])["n", "t", "f", "-0123456789", "\"", "[", "{"])
                    .Where((_, kind) => (kinds >> kind & 1) != 0)
                    .SelectMany(signs => signs)
                    .Aggregate(LabelSet.Of(' '), (set, sign) => set | LabelSet.Of(sign))
            ),
    ];

    /// <summary>Fills the mask outside strings, from the groundwork that suits the place.</summary>
    private void FillStructure(in Cursor cursor)
    {
        TokenTrie trie = _entry.Trie;
        LabelSet expected = ExpectedAt(cursor);
        Groundwork groundwork = _entry.Entry == Entry.InScalar ? _index.InScalar : _index.BetweenValues;
        bool hasDigits = LabelSet.Digits.IsWithin(expected) && TakesAnyDigits(cursor, groundwork.DigitCount);
        expected &= hasDigits ? ~groundwork.DigitStarts : expected;

        // The string is opened last, since trying the digits overwrites what its cursor rests on.
        Cursor opened = cursor;
        int quote = LabelSet.OfAscii('"').IsWithin(expected) ? _entry.Child(TokenTrie.Root, '"') : -1;
        bool opens = quote >= 0 && _machine.StepStructure(ref opened, '"');
        bool hasText = opens && TakesAnyText(opened);
        Bits.Copy(groundwork.With(hasDigits, hasText), _mask);
        if (opens)
        {
            Bits.SetIndexed(_mask, trie.OwnTokens(trie.Nodes[quote]));
            FillString(opened, quote, overwrites: false, isCovered: hasText);
        }

        WalkChildren(
            cursor,
            trie,
            trie.Nodes[TokenTrie.Root],
            _mask,
            isFirstString: true,
            expected & ~LabelSet.OfAscii('"')
        );
    }

    /// <summary>
    /// True only if any run of up to so many digits may come next, but for a zero that starts a number.
    /// </summary>
    private bool TakesAnyDigits(in Cursor cursor, int count)
    {
        if (cursor.Phase == Phase.Number)
        {
            return _machine.TakesAnyDigits(cursor, count);
        }

        Cursor begun = cursor;
        foreach (
            ref readonly Runner runner in !cursor.IsWatched && _machine.StepStructure(ref begun, '1')
                ? _machine.RunnersOf(begun)
                : []
        )
        {
            if (((NumberShape)runner.Shape).Guard.StartsWithAnyDigits(count))
            {
                return true;
            }
        }

        return false;
    }

    private bool TakesAnyText(in Cursor cursor)
    {
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Guard is { TakesAnyStart: true })
            {
                return true;
            }
        }

        return false;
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
        Bits.SetIndexed(output, trie.OwnTokens(node));
        if (node.ChildCount == 0)
        {
            return;
        }

        if (cursor.IsInString && isFirstString)
        {
            FillString(cursor, index, overwrites: false);
            return;
        }

        if (cursor.Phase == Phase.Number && trie.Below[index].IsWithin(LabelSet.Digits))
        {
            AddDigits(cursor, trie, index, output);
            return;
        }

        WalkChildren(cursor, trie, node, output, isFirstString, cursor.IsInString ? default : ExpectedAt(cursor));
    }

    /// <summary>Sets the tokens below a node that has only digits below it.</summary>
    private void AddDigits(in Cursor cursor, TokenTrie trie, int index, Span<uint> output)
    {
        ref readonly TrieNode node = ref trie.Nodes[index];
        if (_machine.TakesAnyDigits(cursor, node.Height))
        {
            Bits.SetIndexed(output, trie.AllTokens(node));
            return;
        }

        // After a number's first digit, what may follow depends on its guard alone.
        if (
            trie != _entry.Trie
            || cursor
                is not
                {
                    IsWatched: false,
                    RunnerCount: 1,
                    Number: { Part: NumberPart.Integer, DigitCount: 1, IsNegative: false }
                }
        )
        {
            WalkChildren(cursor, trie, node, output, isFirstString: false, LabelSet.Digits);
            return;
        }

        NumberGuard guard = ((NumberShape)_machine.RunnersOf(cursor)[0].Shape).Guard;
        int first = _machine.DigitsOf(cursor)[0];
        if (_index.Masks.FindDigits(_entry, index, guard, first) is { } tokens)
        {
            Bits.SetIndexed(output, tokens);
            return;
        }

        WalkChildren(cursor, trie, node, output, isFirstString: false, LabelSet.Digits);
        _index.Masks.KeepDigits(_entry, index, guard, first, output);
    }

    private void WalkChildren(
        in Cursor cursor,
        TokenTrie trie,
        in TrieNode node,
        Span<uint> output,
        bool isFirstString,
        LabelSet expected
    )
    {
        int[] labels = trie.EdgeLabels;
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

    private LabelSet ExpectedAt(in Cursor cursor) =>
        cursor.Phase switch
        {
            Phase.BeforeValue => ValueStarts[_machine.AwaitedKinds(cursor)],
            Phase.FirstItem => ValueStarts[_machine.AwaitedKinds(cursor)] | LabelSet.OfAscii(']'),
            _ => Expected[(int)cursor.Phase],
        };

    private bool Step(ref Cursor cursor, int label) =>
        !cursor.IsInString ? _machine.StepStructure(ref cursor, label)
        : label >= 0 ? _machine.StepCharacter(ref cursor, label)
        : label == Labels.Quote ? _machine.EndString(ref cursor)
        : _machine.CanFinishCharacter(cursor, Labels.DecoderOf(label));
}
