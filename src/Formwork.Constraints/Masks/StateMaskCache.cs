using System.Collections.Concurrent;
using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Masks;

/// <summary>A vocabulary's masks for the states of automata. Any thread may use it. It is emptied when full, which changes no result.</summary>
internal sealed class StateMaskCache
{
    private readonly ConcurrentDictionary<Key, StateMask> _masks = new();
    private readonly ConcurrentBag<StateMaskBuilder> _builders = [];
    private readonly TokenIndex _index;
    private readonly int _maskLength;
    private readonly long _maxBytes;

    /// <summary>The mask of most tokens of most answers, which is never dropped.</summary>
    private readonly StateMask _free;
    private long _bytes;

    public StateMaskCache(TokenIndex index, int maskLength, long maxBytes)
    {
        (_index, _maskLength, _maxBytes) = (index, maskLength, maxBytes);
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
            if (Interlocked.Add(ref _bytes, mask.Bytes) > _maxBytes)
            {
                _masks.Clear();
                Interlocked.Exchange(ref _bytes, mask.Bytes);
            }

            _masks[key] = mask;
        }

        return mask;
    }

    private StateMask Build(EntryTrie entry, int node, Automaton automaton, int state)
    {
        StateMaskBuilder builder = _builders.TryTake(out StateMaskBuilder? idle) ? idle : new StateMaskBuilder(_index, _maskLength);
        StateMask mask = builder.Build(entry, node, automaton, state);
        _builders.Add(builder);
        return mask;
    }

    private readonly record struct Key(long Automaton, int State, int Place)
    {
        public override int GetHashCode() => (int)Fingerprint.Combine(Fingerprint.Add(Fingerprint.Add((ulong)Automaton, State), Place), 0);
    }
}
