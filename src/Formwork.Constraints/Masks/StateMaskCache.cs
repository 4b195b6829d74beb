using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>
/// A vocabulary's masks for the states of automata. Any thread may use it. It is emptied when full, which changes no
/// result.
/// </summary>
internal sealed class StateMaskCache
{
    private readonly ConcurrentDictionary<Key, StateMask> _masks = new();

    /// <summary>Most states allow the same tokens as some other, so each bitset is kept once.</summary>
    private readonly ConcurrentDictionary<uint[], uint[]> _bitsets = new(new BitsetComparer());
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

        var key = new Key(automaton.Id, state, (node << 2) | (int)entry.Entry);
        if (!_masks.TryGetValue(key, out StateMask? mask))
        {
            mask = Build(entry, node, automaton, state);
            Reserve(mask.OwnBytes);
            _masks[key] = mask;
        }

        return mask;
    }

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
            _bitsets.Clear();
        }
    }

    private readonly record struct Key(long Automaton, int State, int Place)
    {
        public override int GetHashCode() =>
            (int)Fingerprint.Combine(Fingerprint.Add(Fingerprint.Add((ulong)Automaton, State), Place), 0);
    }

    private sealed class BitsetComparer : IEqualityComparer<uint[]>
    {
        public bool Equals(uint[]? x, uint[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(uint[] obj)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
