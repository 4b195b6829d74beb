using System.Numerics;
using Formwork.Constraints.Matching;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

// Inside a string: the tokens that automata allow, from the cache.
internal readonly ref partial struct MaskFiller
{
    /// <summary>Sets the tokens below a node at which the machine stands inside a string.</summary>
    private void FillString(in Cursor cursor, int node, bool overwrites)
    {
        bool hasAutomaton = false;
        bool isCovered = false;
        foreach (ref readonly Runner runner in _machine.RunnersOf(cursor))
        {
            if (runner.Guard is { } guard)
            {
                StateMask cached = _index.Masks.Get(_entry, node, guard.Automaton, runner.State);
                if (!isCovered)
                {
                    AddInside(cached, guard, cursor.Length, overwrites);
                }

                AddClosers(cached, cursor, runner);
                (hasAutomaton, overwrites) = (true, false);
                isCovered |= guard.Automaton == Automaton.Free && guard.MaxLength == Automaton.Countless;
            }
        }

        if (overwrites)
        {
            _mask.Clear();
        }

        Correct(cursor, node, hasAutomaton, isCovered);
    }

    /// <summary>Adds the tokens that stay inside the string. Only those near a bound on the length are tested one by one.</summary>
    private void AddInside(StateMask cached, TextGuard guard, int length, bool overwrites)
    {
        int room = guard.MaxLength == Automaton.Countless ? int.MaxValue : guard.MaxLength - length;
        int longestSure = room - cached.Slack;
        int shortestSure = length < guard.MinLength && !AreShortTokensLive(cached, guard, length) ? guard.MinLength - length : 0;
        bool areAllSure = longestSure >= cached.LongestToken && shortestSure == 0;
        if (cached.Dense is not { } dense)
        {
            if (overwrites)
            {
                _mask.Clear();
            }

            if (areAllSure)
            {
                Bits.Set(_mask, cached.Tokens);
                return;
            }

            for (int i = 0; i < cached.Tokens.Length; i++)
            {
                if (cached.Lengths[i] >= shortestSure && cached.Lengths[i] <= longestSure)
                {
                    Bits.Set(_mask, cached.Tokens[i]);
                }
                else if (cached.Lengths[i] <= room)
                {
                    Check(cached.Tokens[i]);
                }
            }
        }
        else if (areAllSure && overwrites)
        {
            dense.CopyTo(_mask);
        }
        else if (areAllSure)
        {
            Bits.AddShared(_mask, dense, dense, overwrites: false);
        }
        else
        {
            AddNearBound(dense, shortestSure, Math.Clamp(longestSure, 0, _index.IndexedLength), room, overwrites);
        }
    }

    private void AddNearBound(uint[] dense, int shortestSure, int longestSure, int room, bool overwrites)
    {
        uint[] sure = _index.UpToLength(longestSure);
        if (shortestSure == 0)
        {
            Bits.AddShared(_mask, dense, sure, overwrites);
            if (longestSure == room)
            {
                return;
            }
        }
        else if (overwrites)
        {
            _mask.Clear();
        }

        uint[] fitting = room <= _index.IndexedLength ? _index.UpToLength(room) : dense;
        uint[] tooShort = _index.UpToLength(Math.Clamp(shortestSure - 1, 0, _index.IndexedLength));
        for (int word = 0; word < dense.Length; word++)
        {
            uint certain = dense[word] & sure[word] & ~tooShort[word];
            _mask[word] |= certain;
            for (uint doubtful = dense[word] & fitting[word] & ~certain; doubtful != 0; doubtful &= doubtful - 1)
            {
                Check((word << 5) + BitOperations.TrailingZeroCount(doubtful));
            }
        }
    }

    /// <summary>Whether the least length can still be reached, whichever token falls short of it.</summary>
    private static bool AreShortTokensLive(StateMask cached, TextGuard guard, int length)
    {
        if (guard.Automaton == Automaton.Free || (guard.Automaton.IsAlwaysCountless && guard.MaxLength == Automaton.Countless))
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

    /// <summary>Adds the tokens that close the string, as if it were like no other. Each ending is tested once.</summary>
    private void AddClosers(StateMask cached, in Cursor cursor, in Runner runner)
    {
        TextGuard guard = runner.Guard!;
        int shortest = guard.MinLength - cursor.Length;
        int longest = guard.MaxLength - cursor.Length;
        Cursor closed = cursor;
        if (cached.Groups.Length == 0 || shortest > cached.LongestToken || !_machine.EndUnseenString(ref closed, runner))
        {
            return;
        }

        Span<uint> endings = _scratch.Endings;
        endings.Clear();
        Walk(closed, _index.Endings.Trie, TokenTrie.Root, endings, isFirstString: false);

        // What follows a comma can depend on this very text: it may have been the last key or item left, or may be repeated.
        var trusted = cursor.IsWatched || (runner.Kind == RunnerKind.OtherKey && !guard.Automaton.IsAlwaysCountless) ? StringEndings.Reach.Near
            : runner.Kind == RunnerKind.OtherKey ? StringEndings.Reach.PastComma
            : StringEndings.Reach.IntoLaterString;
        bool allFit = shortest <= 0 && longest >= cached.LongestToken;
        foreach (CloserGroup group in cached.Groups)
        {
            if (!Bits.Has(endings, group.Ending))
            {
                continue;
            }

            bool isTrusted = _index.Endings.Reaches[group.Ending] <= trusted;
            if (isTrusted && allFit)
            {
                Bits.Set(_mask, cached.Closers.AsSpan(group.Start, group.End - group.Start));
                continue;
            }

            for (int i = group.Start; i < group.End; i++)
            {
                if (cached.CloserLengths[i] >= shortest && cached.CloserLengths[i] <= longest && (isTrusted || Allows(cached.Closers[i])))
                {
                    Bits.Set(_mask, cached.Closers[i]);
                }
            }
        }
    }
}
