using Formwork.Constraints.Matching;
using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Masks;

// Inside a string: the tokens along particular texts. Those that close such a text are always decided by the machine.
internal readonly ref partial struct MaskFiller
{
    /// <summary>What to do with the tokens that stay inside a text.</summary>
    private enum Inside
    {
        Leave,
        Add,
        Recheck,
    }

    /// <param name="cursor">The machine's place, inside a string.</param>
    /// <param name="node">The trie node of that place.</param>
    /// <param name="hasAutomaton">Whether tokens are set that were taken on trust.</param>
    /// <param name="isCovered">Whether every token that stays inside the string is set.</param>
    private void Correct(in Cursor cursor, int node, bool hasAutomaton, bool isCovered)
    {
        _scratch.DecidedQuotes.Clear();
        bool hasOtherKey = false;
        bool canRunOut = cursor.IsWatched;
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Guard is null)
            {
                FollowTable(cursor, node, runner, isCovered ? Inside.Leave : Inside.Add, hasAutomaton);
            }

            hasOtherKey |= runner.Kind == RunnerKind.OtherKey;
            canRunOut |= runner.Kind == RunnerKind.OtherKey && !runner.Guard!.Automaton.IsAlwaysCountless;
        }

        if (!hasOtherKey && !cursor.IsWatched)
        {
            return;
        }

        // Where there are countless ways to go on, only closing a forbidden text can be wrong.
        Inside inside = canRunOut && !isCovered ? Inside.Recheck : Inside.Leave;
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Kind == RunnerKind.OtherKey)
            {
                FollowTable(cursor, node, runner, inside, hasAutomaton);
            }
        }

        if (!_machine.Written.IsEmpty && _machine.Written.Find(_machine.TextOf(cursor)) is var written and not WrittenTexts.None)
        {
            FollowWritten(cursor, node, written, 0, inside);
        }
    }

    /// <summary>Walks down along each text of a runner's range. A text starts where it parts from the one before.</summary>
    private void FollowTable(in Cursor cursor, int start, in Runner runner, Inside inside, bool hasAutomaton)
    {
        TokenTrie trie = _entry.Trie;
        Span<int> nodes = _scratch.Nodes;
        int[][] texts = runner.Table!.Texts;
        int[] shared = runner.Table.Shared;
        ref readonly Frame frame = ref _machine.FrameOf(cursor, runner);
        int[]? ranks = runner.Kind == RunnerKind.DeclaredKey ? frame.Object.Ranks : null;
        KeyWindow window = ranks is null ? default : Machine.WindowOf(frame);

        nodes[0] = start;
        int depth = 0;
        bool isBlocked = false;
        for (int index = runner.First; index < runner.End; index++)
        {
            int common = index == runner.First ? 0 : shared[index] - cursor.Length;
            if (common <= depth)
            {
                (depth, isBlocked) = (common, false);
            }

            if (isBlocked || (ranks is not null && !_machine.AllowsKey(cursor, frame, window, ranks[index])))
            {
                continue;
            }

            ReadOnlySpan<int> rest = texts[index].AsSpan(cursor.Length);
            while (depth < rest.Length && Descend(nodes[depth], rest[depth], inside) is >= 0 and var child)
            {
                nodes[++depth] = child;
            }

            isBlocked = depth < rest.Length;
            if (!isBlocked && trie.Nodes[nodes[depth]].HasSpecialChild)
            {
                DecideClosers(cursor, nodes[depth], rest, hasAutomaton);
            }
        }
    }

    private void FollowWritten(in Cursor cursor, int node, int written, int depth, Inside inside)
    {
        WrittenTexts texts = _machine.Written;
        if (texts.EndsText(written) && _entry.Trie.Nodes[node].HasSpecialChild)
        {
            DecideClosers(cursor, node, _scratch.Characters.AsSpan(0, depth), clears: true);
        }

        for (int next = texts.FirstChild(written); next != WrittenTexts.None; next = texts.NextSibling(next))
        {
            _scratch.Characters[depth] = texts.CharacterOf(next);
            if (Descend(node, texts.CharacterOf(next), inside) is >= 0 and var child)
            {
                FollowWritten(cursor, child, next, depth + 1, inside);
            }
        }
    }

    /// <summary>Treats the tokens that end in or with one more character, and gives the node after it; negative where nothing lies that way.</summary>
    private int Descend(int index, int character, Inside inside)
    {
        TokenTrie trie = _entry.Trie;
        ref readonly TrieNode node = ref trie.Nodes[index];
        if (inside == Inside.Leave)
        {
            return node.HasQuoteBelow ? trie.Child(node, character) : -1;
        }

        for (int special = node.FirstChild; node.HasSpecialChild && special < node.FirstChild + node.ChildCount && trie.EdgeLabels[special] < 0; special++)
        {
            CharDecoder decoder = Labels.DecoderOf(trie.EdgeLabels[special]);
            if (!decoder.IsReady && !decoder.IsInEscape && character < 0x80)
            {
                break;
            }

            if (!decoder.IsReady && decoder.Ranges.Contains(character))
            {
                Treat(trie.OwnTokens(trie.Nodes[special]), inside);
            }
        }

        int child = trie.Child(node, character);
        if (child >= 0)
        {
            Treat(trie.OwnTokens(trie.Nodes[child]), inside);
        }

        return child;
    }

    private void Treat(ReadOnlySpan<int> tokens, Inside inside)
    {
        foreach (int token in tokens)
        {
            if (inside == Inside.Add)
            {
                Bits.Set(_mask, token);
            }
            else
            {
                Recheck(token);
            }
        }
    }

    /// <summary>Decides the tokens that add some characters and then close the string.</summary>
    private void DecideClosers(in Cursor cursor, int node, scoped ReadOnlySpan<int> characters, bool clears)
    {
        TokenTrie trie = _entry.Trie;
        int quote = trie.Nodes[node].FirstChild;
        if (trie.EdgeLabels[quote] != Labels.Quote || _scratch.DecidedQuotes.Contains(quote))
        {
            return;
        }

        _scratch.DecidedQuotes.Add(quote);
        if (clears)
        {
            Bits.Unset(_mask, trie.AllTokens(trie.Nodes[quote]));
        }

        Cursor next = cursor;
        foreach (int character in characters)
        {
            if (!_machine.StepCharacter(ref next, character))
            {
                return;
            }
        }

        if (_machine.EndString(ref next))
        {
            Walk(next, trie, quote, _mask, isFirstString: false);
        }
    }
}
