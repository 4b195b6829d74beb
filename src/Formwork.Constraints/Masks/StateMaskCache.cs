using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Formwork.Constraints.Numbers;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>
/// A vocabulary's masks for the states of automata and for the starts of numbers.
/// Any thread may use it. It is emptied when full, which changes no
/// result.
/// </summary>
internal sealed class StateMaskCache
{
    private readonly ConcurrentDictionary<Key, StateMask> _masks = new();

    /// <summary>Most states allow the same tokens as some other, so each bitset is kept once.</summary>
    private readonly ConcurrentDictionary<uint[], uint[]> _bitsets = new(new BitsetComparer());
    private readonly ConcurrentDictionary<Key, int[]> _digits = new();
    private readonly TokenIndex _index;
    private readonly long _maxBytes;

    /// <summary>The mask of most tokens of most answers, which is never dropped.</summary>
    private readonly StateMask _free;
    private StateMaskBuilder? _idleBuilder;
    private long _bytes;

    public StateMaskCache(TokenIndex index, long maxBytes)
    {
        (_index, _maxBytes) = (index, maxBytes);
        _free = Build(index[Entry.InString], TokenTrie.Root, Automaton.Free, 0);
    }

    public StateMask Get(EntryTrie entry, int node, Automaton automaton, int state)
    {
        if (automaton == Automaton.Free && entry.Entry == Entry.InString)
        {
            return _free;
        }

        var key = new Key(automaton.Id, state, PlaceOf(entry, node));
        if (!_masks.TryGetValue(key, out StateMask? mask))
        {
            mask = Build(entry, node, automaton, state);
            Reserve(mask.OwnBytes);
            _masks[key] = mask;
        }

        return mask;
    }

    /// <summary>The tokens below a node that a guard allows after a first digit, if they are known.</summary>
    public int[]? FindDigits(EntryTrie entry, int node, NumberGuard guard, int first) =>
        _digits.TryGetValue(new(guard.Id, first, PlaceOf(entry, node)), out int[]? tokens) ? tokens : null;

    /// <summary>Keeps those tokens, from a mask in which they are set.</summary>
    public void KeepDigits(EntryTrie entry, int node, NumberGuard guard, int first, ReadOnlySpan<uint> mask)
    {
        List<int> tokens = [];
        foreach (int token in entry.Trie.AllTokens(entry.Trie.Nodes[node]))
        {
            if (Bits.Has(mask, token))
            {
                tokens.Add(token);
            }
        }

        Reserve(96 + (4L * tokens.Count));
        _digits[new(guard.Id, first, PlaceOf(entry, node))] = [.. tokens];
    }

    private static int PlaceOf(EntryTrie entry, int node) => (node << 2) | (int)entry.Entry;

    private StateMask Build(EntryTrie entry, int node, Automaton automaton, int state)
    {
        StateMaskBuilder builder = Interlocked.Exchange(ref _idleBuilder, null) ?? new StateMaskBuilder(_index, Keep);
        StateMask mask = builder.Build(entry, node, automaton, state);
        Volatile.Write(ref _idleBuilder, builder);
        return mask;
    }

    private uint[] Keep(uint[] bits)
    {
        if (!_bitsets.TryGetValue(bits, out uint[]? kept))
        {
            Reserve(4L * bits.Length);
            kept = [.. bits];
            _bitsets[kept] = kept;
        }

        return kept;
    }

    private void Reserve(long bytes)
    {
        if (Interlocked.Add(ref _bytes, bytes) > _maxBytes)
        {
            Interlocked.Exchange(ref _bytes, bytes);
            _masks.Clear();
            _digits.Clear();
            _bitsets.Clear();
        }
    }

    private readonly record struct Key(long Owner, int State, int Place)
    {
        public override int GetHashCode() =>
            (int)Fingerprint.Combine(Fingerprint.Add(Fingerprint.Add((ulong)Owner, State), Place), 0);
    }

    private sealed class BitsetComparer : IEqualityComparer<uint[]>
    {
        public bool Equals(uint[]? x, uint[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(uint[] obj)
        {
            // Each lane hashes its own words, which is many times quicker than one after another.
            Vector<uint> lanes = Vector<uint>.Indices;
            foreach (Vector<uint> words in MemoryMarshal.Cast<uint, Vector<uint>>(obj))
            {
                lanes = (lanes << 5) + (lanes >>> 3) + words;
            }

            return (int)Vector.Dot(lanes, Vector.CreateSequence(0x9E3779B1, 0x85EBCA6A));
        }
    }
}
