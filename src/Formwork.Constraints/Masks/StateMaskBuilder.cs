using System.Runtime.InteropServices;
using Formwork.Constraints.Matching;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>Walks a trie with an automaton. A subtree whose characters all lead a state back to itself is taken whole.</summary>
internal sealed class StateMaskBuilder(TokenIndex index, int maskLength)
{
    /// <summary>Up to this many tokens, setting them one by one is quicker than copying a bitset.</summary>
    private const int MaxListedTokens = 512;

    /// <summary>Smaller subtrees are walked sooner than they are summed up.</summary>
    private const int TokensWorthTaking = 3;

    /// <summary>Runs of the trie's tokens, by position, that are allowed.</summary>
    private readonly List<(int Start, int End)> _runs = [];
    private readonly List<long> _closers = [];
    private readonly List<int> _reached = [];
    private Visit[] _visits = new Visit[64];
    private int _stamp;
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
        Stacks.At(ref _visits, automaton.StateCount).Stamp = 0;
        Walk(node, state, 0);

        bool isDense = entry.Entry == Entry.InString && _count > MaxListedTokens;
        var (tokens, lengths) = isDense ? ([], []) : List();
        Arrival[] arrivals = [.. _reached.Select(reached => new Arrival(reached, _visits[reached].Length))];
        _closers.Sort();
        return new StateMask
        {
            Dense = isDense ? Densify() : null,
            Tokens = tokens,
            Lengths = lengths,
            LongestToken = entry.Trie.Nodes[node].Height,
            Slack = arrivals.Length == 0 ? 0 : arrivals.Max(arrival => automaton.Distances[arrival.State]),
            Arrivals = arrivals,
            Closers = [.. _closers.Select(closer => entry.Trie.Tokens[(int)closer])],
            CloserLengths = [.. _closers.Select(closer => entry.Lengths[(int)closer])],
            Groups = Group(),
        };
    }

    private void Walk(int parent, int state, int depth)
    {
        TrieNode[] nodes = _entry.Trie.Nodes;
        int[] labels = _entry.Trie.EdgeLabels;
        for (int child = nodes[parent].FirstChild, end = child + nodes[parent].ChildCount; child < end; child++)
        {
            int label = labels[child];
            if (label < 0)
            {
                TakeSpecial(nodes[child], label, state, depth);
                continue;
            }

            int next = _automaton.Next(state, label);
            if (next == Automaton.Dead)
            {
                continue;
            }

            ref readonly TrieNode node = ref nodes[child];
            ref Visit visit = ref Arrive(next, depth + 1);
            if (node.ChildCount == 0 || (node.TokenEnd - node.TokenStart >= TokensWorthTaking && _entry.Trie.Below[child].IsWithin(visit.Loops)))
            {
                Take(node.TokenStart, node.TokenEnd);
            }
            else
            {
                Take(node.TokenStart, node.OwnEnd);
                Walk(child, next, depth + 1);
            }
        }
    }

    private void TakeSpecial(in TrieNode node, int label, int state, int depth)
    {
        if (label == Labels.Quote)
        {
            for (int position = node.TokenStart; position < node.TokenEnd && _automaton.IsAccepting(state); position++)
            {
                _closers.Add(((long)_entry.Endings[position] << 32) | (uint)position);
            }

            return;
        }

        // An unfinished character is as good as the best that it can become, so every one of those counts as reached.
        CharRanges ranges = Labels.DecoderOf(label).Ranges;
        Alphabet alphabet = _automaton.Alphabet;
        bool isLive = false;
        for (int part = 0; part < 2; part++)
        {
            var (first, last) = ranges[part];
            for (int interval = first <= last ? alphabet.IntervalOf(first) : 0; first <= last && alphabet.Starts[interval] <= last; interval++)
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
            visit = new Visit { Stamp = _stamp, Length = length, Loops = LoopsOf(state) };
            _reached.Add(state);
        }

        visit.Length = Math.Min(visit.Length, length);
        return ref visit;
    }

    private LabelSet LoopsOf(int state)
    {
        ReadOnlySpan<int> row = _automaton.Row(state);
        if (!row.Contains(state))
        {
            return default;
        }

        LabelSet loops = default;
        for (int character = 2; character < 128; character++)
        {
            loops |= _automaton.Next(state, character) == state ? LabelSet.Of(character) : default;
        }

        // Only the free automaton loops on every character, and so on every unfinished one.
        return _automaton == Automaton.Free ? loops | LabelSet.Other : loops;
    }

    private uint[] Densify()
    {
        uint[] bits = new uint[maskLength];
        int[] tokens = _entry.Trie.Tokens;
        if (_count < tokens.Length / 2)
        {
            _runs.ForEach(run => Bits.Set(bits, tokens.AsSpan(run.Start..run.End)));
            return bits;
        }

        // Most tokens are allowed, so it is quicker to take out the gaps between the runs.
        index.InStringTokens.CopyTo(bits, 0);
        int previous = 0;
        foreach (var (start, end) in _runs)
        {
            Bits.Unset(bits, tokens.AsSpan(previous..start));
            previous = end;
        }

        Bits.Unset(bits, tokens.AsSpan(previous..));
        return bits;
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

    private CloserGroup[] Group()
    {
        List<CloserGroup> groups = [];
        for (int start = 0, end = 0; start < _closers.Count; start = end)
        {
            while (end < _closers.Count && _closers[end] >> 32 == _closers[start] >> 32)
            {
                end++;
            }

            groups.Add(new((int)(_closers[start] >> 32), start, end));
        }

        return [.. groups];
    }

    private struct Visit
    {
        public int Stamp;
        public int Length;
        public LabelSet Loops;
    }
}
