using Formwork.Constraints.Matching;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

// Inside a string: the tokens that automata allow, from the cache.
internal readonly ref partial struct MaskFiller
{
    /// <summary>
    /// Up to this many alternatives, keeping track of the tokens that were tried costs more than it saves.
    /// </summary>
    private const int FewRunners = 2;

    /// <summary>Sets the tokens below a node at which the machine stands inside a string.</summary>
    private void FillString(in Cursor cursor, int node, bool overwrites, bool isCovered = false)
    {
        bool hasAutomaton = false;

        // Trying a token steps every alternative, so trying it again for each of them would take quadratic time.
        uint[]? tried = cursor.RunnerCount > FewRunners ? _scratch.ClearTried(_mask.Length) : null;
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Guard is { } guard)
            {
                StateMask cached = _index.Masks.Get(_entry, node, guard.Automaton, runner.State);
                if (!isCovered)
                {
                    AddInside(cached, runner, node, cursor.Length, overwrites);
                }

                AddClosers(cached.Closers, cursor, runner, node, tried);
                (hasAutomaton, overwrites) = (true, false);
                isCovered |= guard.TakesAnyStart;
            }
        }

        if (overwrites)
        {
            _mask.Clear();
        }

        Correct(cursor, node, hasAutomaton, isCovered);
    }

    /// <summary>
    /// Adds the tokens that stay inside the string. Only those that come near a bound on the length need a walk.
    /// </summary>
    private void AddInside(StateMask cached, in Runner runner, int node, int length, bool overwrites)
    {
        TextGuard guard = runner.Guard!;
        int room = guard.MaxLength == Automaton.Countless ? int.MaxValue : guard.MaxLength - length;
        int sure =
            length < guard.MinLength && !AreShortTokensLive(cached, guard, length)
                ? 0
                : Math.Max(0, room - cached.Slack);
        if (cached.Dense is not { } dense)
        {
            if (overwrites)
            {
                _mask.Clear();
            }

            if (sure >= cached.LongestToken)
            {
                Bits.SetIndexed(_mask, cached.Tokens);
                return;
            }

            for (int i = 0; i < cached.Tokens.Length; i++)
            {
                if (cached.Lengths[i] <= sure)
                {
                    Bits.Set(_mask, cached.Tokens[i]);
                }
            }
        }
        else if (sure >= cached.LongestToken && overwrites)
        {
            Bits.Copy(dense, _mask);
        }
        else
        {
            sure = sure < cached.LongestToken ? Math.Min(sure, _index.IndexedLength) : sure;
            Bits.AddShared(_mask, dense, sure < cached.LongestToken ? _index.UpToLength(sure) : dense, overwrites);
        }

        if (sure < cached.LongestToken && sure < room)
        {
            AddNearBound(runner, node, length, sure);
        }
    }

    /// <summary>
    /// Walks with the runner's lengths, through the subtrees that have tokens of more than <paramref name="sure"/>
    /// characters.
    /// </summary>
    private void AddNearBound(Runner runner, int index, int length, int sure)
    {
        TokenTrie trie = _entry.Trie;
        TextGuard guard = runner.Guard!;
        int state = runner.State;
        for (int child = trie.Nodes[index].FirstChild, end = child + trie.Nodes[index].ChildCount; child < end; child++)
        {
            ref readonly TrieNode node = ref trie.Nodes[child];
            int label = trie.EdgeLabels[child];
            if (node.Height < sure || label == Labels.Quote)
            {
                continue;
            }

            if (label < 0)
            {
                CharRanges ranges = Labels.DecoderOf(label).Ranges;
                runner.State = state;
                if (
                    Machine.NextCandidate(runner, length, ranges.First, ranges.Last) <= ranges.Last
                    || Machine.NextCandidate(runner, length, ranges.SecondFirst, ranges.SecondLast) <= ranges.SecondLast
                )
                {
                    Bits.SetIndexed(_mask, trie.OwnTokens(node));
                }
            }
            else if (
                (runner.State = guard.Automaton.Next(state, label)) != Automaton.Dead
                && guard.IsLive(runner.State, length + 1)
            )
            {
                Bits.SetIndexed(_mask, trie.OwnTokens(node));
                AddNearBound(runner, child, length + 1, sure - 1);
            }
        }
    }

    /// <summary>Whether the least length can still be reached, whichever token falls short of it.</summary>
    private static bool AreShortTokensLive(StateMask cached, TextGuard guard, int length)
    {
        if (
            guard.Automaton == Automaton.Free
            || (guard.Automaton.IsAlwaysCountless && guard.MaxLength == Automaton.Countless)
        )
        {
            return true;
        }

        int longest = Math.Min(guard.MinLength - length - 1, cached.LongestToken);
        foreach (Arrival arrival in cached.Arrivals)
        {
            for (int added = arrival.Length; added <= longest; added++)
            {
                if (!guard.IsLive(arrival.State, length + added))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Adds the tokens that close the string, as if it were like no other. Each ending is tested once.
    /// </summary>
    private void AddClosers(Closers closers, in Cursor cursor, in Runner runner, int node, uint[]? tried)
    {
        TextGuard guard = runner.Guard!;
        int shortest = guard.MinLength - cursor.Length;
        int longest = guard.MaxLength - cursor.Length;
        if (closers.Groups.Length == 0 || shortest > closers.Longest)
        {
            return;
        }

        EndingSet endings = AllowedEndings(cursor, runner, node);

        // What follows a comma can depend on this very text: it may have been the last key or item left, or may be
        // repeated.
        var trusted = cursor.IsWatched
            ? _machine.HasRoomAfterItem(cursor)
                ? StringEndings.Reach.PastComma
                : StringEndings.Reach.Near
            : runner.Kind != RunnerKind.OtherKey
                ? StringEndings.Reach.PastNextString
                : guard.Automaton.IsAlwaysCountless
                    ? StringEndings.Reach.IntoNext
                    : StringEndings.Reach.PastComma;
        bool allFit = shortest <= 0 && longest >= closers.Longest;
        CloserGroup[] groups = closers.Groups;
        if (
            allFit
            && guard.Automaton == Automaton.Free
            && closers.Choose(endings, trusted, _index.Endings) is { } choice
        )
        {
            Bits.SetIndexed(_mask, choice.Trusted);
            groups = choice.Doubted;
        }

        foreach (CloserGroup group in groups)
        {
            if (!Bits.Has(endings.Bits, group.Ending))
            {
                continue;
            }

            bool isTrusted = _index.Endings.Reaches[group.Ending] <= trusted;
            if (isTrusted && allFit)
            {
                Bits.SetIndexed(_mask, closers.Tokens.AsSpan(group.Start, group.End - group.Start));
                continue;
            }

            for (int i = group.Start; i < group.End; i++)
            {
                if (
                    closers.Lengths[i] >= shortest
                    && closers.Lengths[i] <= longest
                    && (isTrusted || AllowsUntried(closers.Tokens[i], tried))
                )
                {
                    Bits.Set(_mask, closers.Tokens[i]);
                }
            }
        }
    }

    private bool AllowsUntried(int token, uint[]? tried)
    {
        if (tried is not null)
        {
            if (Bits.Has(tried, token))
            {
                return false;
            }

            Bits.Set(tried, token);
        }

        return Allows(token);
    }

    private EndingSet AllowedEndings(in Cursor cursor, in Runner runner, int node)
    {
        bool isNear = node == TokenTrie.Root || node == _entry.Child(TokenTrie.Root, '"');
        EndingSet endings = isNear ? _scratch.Endings : _scratch.FarEndings;
        if (!isNear || !endings.IsFor(cursor, runner))
        {
            Array.Clear(endings.Bits);
            Cursor closed = cursor;
            if (_machine.EndUnseenString(ref closed, runner))
            {
                Walk(closed, _index.Endings.Trie, TokenTrie.Root, endings.Bits, isFirstString: false);
            }

            endings.Seal(cursor, runner);
        }

        return endings;
    }
}
