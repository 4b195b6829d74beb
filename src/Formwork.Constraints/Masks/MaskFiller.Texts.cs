using Formwork.Constraints.Matching;
using Formwork.Constraints.Shapes;
using Formwork.Constraints.Strings;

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
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            hasOtherKey |= runner.Kind == RunnerKind.OtherKey;
            if (runner.Guard is null)
            {
                _scratch.Escapes = (EscapePlace)
                    Math.Max((int)_scratch.Escapes, (int)(isCovered ? EscapePlace.Closed : EscapePlace.Open));
                FollowTable(cursor, node, runner, isCovered ? Inside.Leave : Inside.Add, hasAutomaton);
            }
        }

        if (!hasOtherKey && !cursor.IsWatched)
        {
            return;
        }

        int written = _machine.Written.IsEmpty ? WrittenTexts.None : _machine.Written.Find(_machine.TextOf(cursor));
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            // Where there are countless ways to go on, only closing a forbidden text can be wrong.
            bool canRunOut = !isCovered && (cursor.IsWatched || runner.Guard?.Automaton.IsAlwaysCountless == false);
            if (runner.Kind == RunnerKind.OtherKey)
            {
                FollowTable(cursor, node, runner, canRunOut ? Inside.Recheck : Inside.Leave, hasAutomaton);
            }

            if (written != WrittenTexts.None && (runner.Kind == RunnerKind.OtherKey || cursor.IsWatched))
            {
                _scratch.States[0] = runner.State;
                FollowWritten(cursor, runner, node, written, 0, canRunOut ? Inside.Recheck : Inside.Leave);

                // In a unique item every string is looked at again, whichever runner allows it.
                written = cursor.IsWatched ? WrittenTexts.None : written;
            }
        }
    }

    /// <summary>
    /// Walks down along each text of a runner's range. A text starts where it parts from the one before.
    /// </summary>
    private void FollowTable(in Cursor cursor, int start, in Runner runner, Inside inside, bool hasAutomaton)
    {
        // Where only closing tokens matter, and none ends as any text does, only a text that is whole already has some.
        int end =
            inside == Inside.Leave && !runner.Table!.LastCharacters.Overlaps(_entry.BeforeQuote)
                ? runner.First + (runner.IsAtEntry(cursor.Length) ? 1 : 0)
                : runner.End;
        if (runner.First == end)
        {
            return;
        }

        TokenTrie trie = _entry.Trie;
        Span<int> nodes = _scratch.Nodes;
        int[][] texts = runner.Table!.Texts;
        int[] shared = runner.Table.Shared;
        ref readonly Frame frame = ref _machine.FrameOf(cursor, runner);
        int[]? ranks = runner.Kind == RunnerKind.DeclaredKey ? frame.Object.Ranks : null;
        KeyWindow window = ranks is null ? default : Machine.WindowOf(frame);

        (nodes[0], _scratch.States[0]) = (start, runner.State);
        int depth = 0;
        for (int index = runner.First; index < end; index++)
        {
            depth = index == runner.First ? 0 : Math.Min(depth, shared[index] - cursor.Length);
            if (ranks is not null && !_machine.AllowsKey(cursor, frame, window, ranks[index]))
            {
                continue;
            }

            ReadOnlySpan<int> rest = texts[index].AsSpan(cursor.Length);
            while (
                depth < rest.Length
                && Descend(cursor, runner, nodes[depth], depth, rest[depth], inside) is >= 0 and var child
            )
            {
                nodes[++depth] = child;
            }

            if (depth == rest.Length && trie.Nodes[nodes[depth]].HasSpecialChild)
            {
                DecideClosers(cursor, nodes[depth], rest, hasAutomaton);
            }
            else if (depth < rest.Length)
            {
                // No token goes on that way, for this text or for those after it that start alike.
                index = runner.Table.LastWithPrefix(index, end, cursor.Length + depth + 1);
            }
        }
    }

    private void FollowWritten(in Cursor cursor, in Runner runner, int node, int written, int depth, Inside inside)
    {
        WrittenTexts texts = _machine.Written;
        if (texts.EndsText(written) && _entry.Trie.Nodes[node].HasSpecialChild)
        {
            DecideClosers(cursor, node, _scratch.Characters.AsSpan(0, depth), clears: true);
        }

        for (int next = texts.FirstChild(written); next != WrittenTexts.None; next = texts.NextSibling(next))
        {
            _scratch.Characters[depth] = texts.CharacterOf(next);
            if (Descend(cursor, runner, node, depth, texts.CharacterOf(next), inside) is >= 0 and var child)
            {
                FollowWritten(cursor, runner, child, next, depth + 1, inside);
            }
        }
    }

    /// <summary>
    /// Treats the tokens that end in or with one more character, and gives the node after it; negative where nothing
    /// lies that way.
    /// </summary>
    private int Descend(in Cursor cursor, in Runner runner, int index, int depth, int character, Inside inside)
    {
        TokenTrie trie = _entry.Trie;
        ref readonly TrieNode node = ref trie.Nodes[index];
        if (inside == Inside.Leave)
        {
            return node.HasQuoteBelow ? _entry.Child(index, character) : -1;
        }

        if (inside == Inside.Recheck && !cursor.IsWatched)
        {
            // Undeclared keys can run out only where their automaton has few ways left.
            Automaton keys = runner.Guard!.Automaton;
            int state = _scratch.States[depth + 1] = keys.Next(_scratch.States[depth], character);
            if (state == Automaton.Dead || keys.Completions[state] > runner.Table!.Count + cursor.JournalCount)
            {
                return state == Automaton.Dead ? -1 : _entry.Child(index, character);
            }
        }

        if (node.HasSpecialChild)
        {
            TreatUnfinished(node, character, inside);
        }

        int child = _entry.Child(index, character);
        if (child >= 0)
        {
            Treat(trie.OwnTokens(trie.Nodes[child]), inside);
        }

        return child;
    }

    /// <summary>Treats the tokens that end in the first bytes of a character.</summary>
    private void TreatUnfinished(in TrieNode node, int character, Inside inside)
    {
        TokenTrie trie = _entry.Trie;
        for (
            int special = node.FirstChild;
            special < node.FirstChild + node.ChildCount && trie.EdgeLabels[special] < 0;
            special++
        )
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
    }

    private void Treat(ReadOnlySpan<int> tokens, Inside inside)
    {
        if (inside == Inside.Add)
        {
            Bits.SetIndexed(_mask, tokens);
            return;
        }

        foreach (int token in tokens)
        {
            Recheck(token);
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
