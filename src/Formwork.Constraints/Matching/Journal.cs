namespace Formwork.Constraints.Matching;

/// <summary>
/// The fingerprints of the keys and items that open containers have had: a hash set that is also a stack. A cursor
/// sees only the entries below its count, so going back to an earlier cursor forgets the later ones at no cost.
/// </summary>
internal sealed class Journal
{
    private const int InitialSize = 8;

    private Entry[] _entries = new Entry[InitialSize];

    /// <summary>One more than the index of each chain's newest entry.</summary>
    private int[] _buckets = new int[InitialSize];
    private int _count;

    public bool Contains(int visible, int container, ulong fingerprint)
    {
        for (int index = _buckets[BucketOf(container, fingerprint)] - 1; index >= 0; index = _entries[index].Older - 1)
        {
            if (index < visible && _entries[index].Fingerprint == fingerprint && _entries[index].Container == container)
            {
                return true;
            }
        }

        return false;
    }

    public void Add(ref int visible, int container, ulong fingerprint)
    {
        while (_count > visible)
        {
            Entry newest = _entries[--_count];
            _buckets[BucketOf(newest.Container, newest.Fingerprint)] = newest.Older;
        }

        if (_count == _entries.Length)
        {
            Array.Resize(ref _entries, 2 * _count);
            _buckets = new int[_entries.Length];
            for (int index = 0; index < _count; index++)
            {
                Link(index);
            }
        }

        _entries[_count] = new Entry { Fingerprint = fingerprint, Container = container };
        Link(_count);
        visible = ++_count;
    }

    /// <summary>
    /// The count without the newest entries whose containers were opened after a given one, and so are closed.
    /// </summary>
    public int DropClosed(int visible, int innermostContainer)
    {
        while (visible > 0 && _entries[visible - 1].Container > innermostContainer)
        {
            visible--;
        }

        return visible;
    }

    public void CopyFrom(Journal source)
    {
        if (_entries.Length != source._entries.Length)
        {
            (_entries, _buckets) = (new Entry[source._entries.Length], new int[source._entries.Length]);
        }

        _count = source._count;
        source._entries.AsSpan(0, _count).CopyTo(_entries);
        source._buckets.CopyTo(_buckets, 0);
    }

    private int BucketOf(int container, ulong fingerprint) =>
        (int)(((fingerprint + (uint)container) * 0x9E3779B97F4A7C15) >> 33) & (_buckets.Length - 1);

    private void Link(int index)
    {
        ref int bucket = ref _buckets[BucketOf(_entries[index].Container, _entries[index].Fingerprint)];
        (_entries[index].Older, bucket) = (bucket, index + 1);
    }

    private struct Entry
    {
        public ulong Fingerprint;
        public int Container;
        public int Older;
    }
}
