using System.Security.Cryptography;

namespace Formwork.Documents.Media;

/// <summary>
/// The files that were decoded last. Any number of threads may use it, and those that want one file wait for the first.
/// </summary>
internal sealed class DecodedCache
{
    private const int MaxEntries = 1000;

    /// <summary>The one that was used last is at the end. It is also the lock.</summary>
    private readonly OrderedDictionary<(string Scope, string Hash, object Way), Entry> _entries = [];

    /// <param name="scope">Who asks. Nobody can tell by the time taken what another has sent.</param>
    /// <param name="file">Its bytes.</param>
    /// <param name="way">All else that the result depends on, as a value.</param>
    /// <param name="decode">Called if the result is not there. A fault is not kept.</param>
    public Decoded Get(string scope, ReadOnlySpan<byte> file, object way, Func<Decoded> decode)
    {
        var key = (scope, Convert.ToHexString(SHA256.HashData(file)), way);
        Entry? entry;
        lock (_entries)
        {
            entry = _entries.Remove(key, out Entry? found) ? found : new Entry();
            _entries.Add(key, entry);
        }

        try
        {
            lock (entry)
            {
                entry.Value ??= decode();
                entry.Bytes = entry.Value.Bytes;
                return entry.Value;
            }
        }
        finally
        {
            Trim();
        }
    }

    private void Trim()
    {
        lock (_entries)
        {
            long bytes = _entries.Values.Sum(entry => entry.Bytes);
            while (_entries.Count > MaxEntries || bytes > MediaLimits.MaxCachedBytes && _entries.Count > 0)
            {
                bytes -= _entries.GetAt(0).Value.Bytes;
                _entries.RemoveAt(0);
            }
        }
    }

    private sealed class Entry
    {
        public Decoded? Value { get; set; }

        public long Bytes { get; set; }
    }
}
