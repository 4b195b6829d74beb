using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Formwork.Constraints.Matching;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>Walks a trie with an automaton. A subtree whose labels cannot lead to a dead end is taken whole.</summary>
/// <param name="index">The vocabulary's index.</param>
/// <param name="keep">Gives a lasting copy of a bitset.</param>
internal sealed class StateMaskBuilder(TokenIndex index, Func<uint[], uint[]> keep)
{
    /// <summary>Up to this many tokens, setting them one by one is quicker than copying a bitset.</summary>
    private const int MaxListedTokens = 512;

    /// <summary>Smaller subtrees are walked sooner than a state's safe labels are found.</summary>
    private const int TokensWorthStudying = 24;

    private readonly SafeLabels _safe = new();
    private readonly uint[] _bits = new uint[index.InStringTokens.Length];

    /// <summary>Runs of the trie's tokens, by position, that are allowed.</summary>
    private readonly List<(int Start, int End)> _runs = [];

    /// <summary>The positions of the closing tokens.</summary>
    private readonly List<int> _closers = [];
    private readonly int[] _groupStarts = new int[index.Endings.Reaches.Length + 1];
    private readonly List<int> _reached = [];
    private Visit[] _visits = new Visit[64];
    private long _stamp;
    private int _count;
    private EntryTrie _entry = null!;
    private Automaton _automaton = null!;

    public StateMask Build(EntryTrie entry, int node, Automaton automaton, int state)
    {
        (_entry, _automaton, _count) = (entry, automaton, 0);
        _runs.Clear();
        _closers.Clear();
        _reached.Clear();
        _stamp++;
        _safe.Use(automaton);
        Stacks.At(ref _visits, automaton.StateCount).Stamp = 0;
        if (
            entry.Entry == Entry.InString
            && _safe.Find(state, isWide: true) is { Length: >= EntryTrie.PlainHeight } run
            && LabelSet.Beyond.IsWithin(run.Labels)
        )
        {
            Arrive(state, 1).WideFrom = 0;
            WalkSafely(node, state, 0, run);
        }
        else
        {
            Walk(node, state, 0, endsAtAscii: _safe.IsAsciiOnly(state));
        }

        bool isDense = entry.Entry == Entry.InString && _count > MaxListedTokens;
        var (tokens, lengths) = isDense ? ([], []) : List();
        var (arrivals, slack) = Arrivals();
        Closers closers = GroupClosers();
        return new StateMask
        {
            Dense = isDense ? keep(Densify()) : null,
            Tokens = tokens,
            Lengths = lengths,
            LongestToken = isDense ? entry.Trie.Nodes[node].Height : Math.Max(Longest(lengths), closers.Longest),
            Slack = slack,
            Arrivals = arrivals,
            Closers = closers,
        };
    }

    private static int Longest(short[] lengths) => lengths.Length == 0 ? 0 : lengths.Max();

    private void Walk(int parent, int state, int depth, bool endsAtAscii = false)
    {
        TrieNode[] nodes = _entry.Trie.Nodes;
        int[] labels = _entry.Trie.EdgeLabels;
        for (int child = nodes[parent].FirstChild, end = child + nodes[parent].ChildCount; child < end; child++)
        {
            int label = labels[child];
            if (label < 0)
            {
                TakeSpecial(nodes[child], label, state, depth, endsAtAscii);
            }
            else if (label >= 128 && endsAtAscii)
            {
                return;
            }
            else if (_automaton.Next(state, label) is var next and not Automaton.Dead)
            {
                Enter(child, next, depth + 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int index, int state, int depth)
    {
        ref readonly TrieNode node = ref _entry.Trie.Nodes[index];
        ref Visit visit = ref Arrive(state, depth);
        if (node.ChildCount == 0 || IsSafe(ref visit, state, index, depth))
        {
            Take(node.TokenStart, node.TokenEnd);
        }
        else
        {
            Take(node.TokenStart, node.OwnEnd);
            Walk(index, state, depth);
        }
    }

    /// <summary>
    /// Walks from a state that nearly any text keeps alive, by what was found of the first state alone.
    /// </summary>
    private void WalkSafely(int parent, int state, int depth, SafeRun run)
    {
        TokenTrie trie = _entry.Trie;
        int end = trie.Nodes[parent].FirstChild + trie.Nodes[parent].ChildCount;
        ReadOnlySpan<int> unusual = _entry.UnusualStarts;
        for (int child = trie.Nodes[parent].FirstChild; child < end; child++)
        {
            int label = trie.EdgeLabels[child];
            if (depth == 0 && label >= 128)
            {
                int first = child;
                child = unusual.IsEmpty ? end : unusual[0];
                Take(
                    trie.Nodes[first].TokenStart,
                    child < end ? trie.Nodes[child].TokenStart : trie.Nodes[parent].TokenEnd
                );
                if (child == end)
                {
                    return;
                }

                label = trie.EdgeLabels[child];
                unusual = unusual[1..];
            }

            ref readonly TrieNode node = ref trie.Nodes[child];
            bool isSafe = label >= 0 && depth < run.Length && LabelSet.Of(label).IsWithin(run.Labels);
            if (isSafe && run.Covers(trie.Below[child], depth + 1 + node.Height))
            {
                Take(node.TokenStart, node.TokenEnd);
            }
            else if (label < 0)
            {
                TakeSpecial(node, label, state, depth, endsAtAscii: false);
            }
            else if (isSafe)
            {
                Take(node.TokenStart, node.OwnEnd);
                WalkSafely(child, _automaton.Next(state, label), depth + 1, run);
            }
            else if (_automaton.Next(state, label) is var next and not Automaton.Dead)
            {
                Enter(child, next, depth + 1);
            }
        }
    }

    private bool IsSafe(ref Visit visit, int state, int child, int depth)
    {
        ref readonly TrieNode node = ref _entry.Trie.Nodes[child];
        if (!visit.IsStudied)
        {
            if (node.TokenEnd - node.TokenStart < TokensWorthStudying)
            {
                return false;
            }

            (visit.Wide, visit.Narrow, visit.IsStudied) = (
                _safe.Find(state, isWide: true),
                _safe.Find(state, isWide: false),
                true
            );
        }

        LabelSet below = _entry.Trie.Below[child];
        if (visit.Narrow.Covers(below, node.Height))
        {
            visit.NarrowFrom = Math.Min(visit.NarrowFrom, depth);
            return true;
        }

        if (visit.Wide.Covers(below, node.Height))
        {
            visit.WideFrom = Math.Min(visit.WideFrom, depth);
            return true;
        }

        return false;
    }

    private void TakeSpecial(in TrieNode node, int label, int state, int depth, bool endsAtAscii)
    {
        if (label == Labels.Quote)
        {
            for (int position = node.TokenStart; position < node.TokenEnd && _automaton.IsAccepting(state); position++)
            {
                _closers.Add(position);
            }

            return;
        }

        CharDecoder decoder = Labels.DecoderOf(label);
        if (endsAtAscii && !decoder.IsInEscape)
        {
            return;
        }

        // An unfinished character is as good as the best that it can become, so every one of those counts as reached.
        CharRanges ranges = decoder.Ranges;
        Alphabet alphabet = _automaton.Alphabet;
        bool isLive = false;
        for (int part = 0; part < 2; part++)
        {
            var (first, last) = ranges[part];
            for (
                int interval = first <= last ? alphabet.IntervalOf(first) : 0;
                first <= last && alphabet.Starts[interval] <= last;
                interval++
            )
            {
                if (_automaton.Row(state)[alphabet.Classes[interval]] is var next and not Automaton.Dead)
                {
                    Arrive(next, depth + 1);
                    isLive = true;
                }
            }
        }

        if (isLive)
        {
            Take(node.TokenStart, node.OwnEnd);
        }
    }

    private void Take(int start, int end)
    {
        _count += end - start;
        if (CollectionsMarshal.AsSpan(_runs) is [.., var last] runs && last.End == start)
        {
            runs[^1].End = end;
        }
        else if (start < end)
        {
            _runs.Add((start, end));
        }
    }

    private ref Visit Arrive(int state, int length)
    {
        ref Visit visit = ref _visits[state];
        if (visit.Stamp != _stamp)
        {
            visit = new Visit
            {
                Stamp = _stamp,
                Length = length,
                WideFrom = int.MaxValue,
                NarrowFrom = int.MaxValue,
            };
            _reached.Add(state);
        }

        visit.Length = Math.Min(visit.Length, length);
        return ref visit;
    }

    /// <summary>The states that were reached, and those that the subtrees taken whole could reach.</summary>
    private (Arrival[] Arrivals, int Slack) Arrivals()
    {
        for (int i = _reached.Count - 1; i >= 0; i--)
        {
            int state = _reached[i];
            foreach (
                var (isWide, from) in (ReadOnlySpan<(bool, int)>)
                    [(true, _visits[state].WideFrom), (false, _visits[state].NarrowFrom)]
            )
            {
                if (from != int.MaxValue)
                {
                    _safe.Find(state, isWide);
                    foreach (var (reached, length) in _safe.Reached)
                    {
                        Arrive(reached, from + length);
                    }
                }
            }
        }

        var arrivals = new Arrival[_reached.Count];
        int slack = 0;
        for (int i = 0; i < arrivals.Length; i++)
        {
            arrivals[i] = new(_reached[i], _visits[_reached[i]].Length);
            slack = Math.Max(slack, _automaton.Distances[_reached[i]]);
        }

        return (arrivals, slack);
    }

    private uint[] Densify()
    {
        int[] tokens = _entry.Trie.Tokens;
        if (_count < tokens.Length / 2)
        {
            Array.Clear(_bits);
            foreach (var (start, end) in _runs)
            {
                Bits.SetIndexed(_bits, tokens.AsSpan(start..end));
            }

            return _bits;
        }

        // Most tokens are allowed, so it is quicker to take out the gaps between the runs.
        index.InStringTokens.CopyTo(_bits, 0);
        int previous = 0;
        foreach (var (start, end) in _runs)
        {
            Bits.Unset(_bits, tokens.AsSpan(previous..start));
            previous = end;
        }

        Bits.Unset(_bits, tokens.AsSpan(previous..));
        return _bits;
    }

    private (int[] Tokens, short[] Lengths) List()
    {
        int[] tokens = new int[_count];
        short[] lengths = new short[_count];
        int filled = 0;
        foreach (var (start, end) in _runs)
        {
            _entry.Trie.Tokens.AsSpan(start..end).CopyTo(tokens.AsSpan(filled));
            _entry.Lengths.AsSpan(start..end).CopyTo(lengths.AsSpan(filled));
            filled += end - start;
        }

        return (tokens, lengths);
    }

    private Closers GroupClosers()
    {
        if (_closers.Count == 0)
        {
            return Closers.None;
        }

        int[] starts = _groupStarts;
        Array.Clear(starts);
        foreach (int position in _closers)
        {
            starts[_entry.Endings[position] + 1]++;
        }

        List<CloserGroup> groups = [];
        for (int ending = 0; ending < starts.Length - 1; ending++)
        {
            if ((starts[ending + 1] += starts[ending]) > starts[ending])
            {
                groups.Add(new(ending, starts[ending], starts[ending + 1]));
            }
        }

        int[] tokens = new int[_closers.Count];
        short[] lengths = new short[_closers.Count];
        foreach (int position in _closers)
        {
            int slot = starts[_entry.Endings[position]]++;
            (tokens[slot], lengths[slot]) = (_entry.Trie.Tokens[position], _entry.Lengths[position]);
        }

        return new(tokens, lengths, [.. groups]);
    }

    private struct Visit
    {
        public long Stamp;

        /// <summary>The fewest characters by which a token reaches the state.</summary>
        public int Length;

        public bool IsStudied;
        public SafeRun Wide;
        public SafeRun Narrow;

        /// <summary>The least depth at which each has covered a subtree.</summary>
        public int WideFrom;
        public int NarrowFrom;
    }
}
