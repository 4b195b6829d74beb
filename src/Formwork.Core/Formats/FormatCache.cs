namespace Formwork.Formats;

/// <summary>The formats that a model was last asked for, compiled. Any number of threads may call it at once.</summary>
internal sealed class FormatCache(bool prefixesSpace, bool shortensLists = false)
{
    private const int MaxEntries = 64;

    /// <summary>The characters of all the cached schemas, which stand in for the memory of their grammars.</summary>
    private const int MaxSize = 4_000_000;

    private readonly Lock _gate = new();

    // The most recently used comes last.
    private readonly List<(AnswerFormat Key, CompiledFormat Value)> _entries = [];

    /// <inheritdoc cref="CompiledFormat.From" path="/exception"/>
    public CompiledFormat Get(AnswerFormat format)
    {
        lock (_gate)
        {
            int index = _entries.FindLastIndex(entry => AreSame(entry.Key, format));
            if (index >= 0)
            {
                _entries.Add(_entries[index]);
                _entries.RemoveAt(index);
                return _entries[^1].Value;
            }
        }

        // Outside the lock, so that a slow schema holds up no other request.
        var compiled = CompiledFormat.From(format, prefixesSpace, shortensLists);
        lock (_gate)
        {
            _entries.RemoveAll(entry => AreSame(entry.Key, format));
            _entries.Add((format is EnumFormat list ? new EnumFormat([.. list.Values]) : format, compiled));
            while (_entries.Count > MaxEntries || _entries.Sum(entry => SizeOf(entry.Key)) > MaxSize)
            {
                _entries.RemoveAt(0);
            }
        }

        return compiled;
    }

    private static bool AreSame(AnswerFormat left, AnswerFormat right) =>
        left is EnumFormat leftList && right is EnumFormat rightList
            ? leftList.Values.SequenceEqual(rightList.Values)
            : left == right;

    private static long SizeOf(AnswerFormat format) =>
        format switch
        {
            JsonFormat json => json.Schema.Length,
            EnumSchemaFormat schema => schema.Schema.Length,
            EnumFormat list => list.Values.Sum(value => (long)value.Length),
            _ => 0,
        };
}
