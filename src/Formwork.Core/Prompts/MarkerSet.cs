namespace Formwork.Prompts;

/// <summary>
/// The texts of a model's markers, such as <c>&lt;|im_end|&gt;</c>. Any number of threads may share one.
/// </summary>
internal sealed class MarkerSet
{
    private readonly HashSet<string> _texts;

    // By a marker's first character, the lengths that it may have, longest first.
    private readonly Dictionary<char, int[]> _lengths;

    public MarkerSet(IEnumerable<string> texts)
    {
        _texts = [.. texts.Where(text => text.Length > 0)];
        _lengths = _texts
            .GroupBy(text => text[0], text => text.Length)
            .ToDictionary(group => group.Key, group => group.Distinct().OrderDescending().ToArray());
    }

    public bool Contains(string text) => _texts.Contains(text);

    /// <summary>The marker with which a text starts, after any whitespace.</summary>
    public string? Leading(string text) =>
        Split(text).FirstOrDefault(piece => !string.IsNullOrWhiteSpace(piece.Text)) is (string marker, true)
            ? marker
            : null;

    public bool AreIn(string text) => Split(text).Any(piece => piece.IsMarker);

    /// <summary>A text as its markers and the stretches between them.</summary>
    public IEnumerable<(string Text, bool IsMarker)> Split(string text)
    {
        int start = 0;
        for (int offset = 0; offset < text.Length; offset++)
        {
            if (MarkerAt(text, offset) is not { } marker)
            {
                continue;
            }

            if (offset > start)
            {
                yield return (text[start..offset], false);
            }

            yield return (marker, true);
            start = offset + marker.Length;
            offset = start - 1;
        }

        if (start < text.Length)
        {
            yield return (text[start..], false);
        }
    }

    /// <summary>The length of two texts' common beginning, short of any marker or tag in which they part.</summary>
    public int CommonLength(string first, string second)
    {
        int common = first.AsSpan().CommonPrefixLength(second);
        int end = 0;
        foreach ((string piece, bool isMarker) in Split(first))
        {
            if (isMarker && end < common && common < end + piece.Length)
            {
                return end;
            }

            end += piece.Length;
        }

        return common < Math.Min(first.Length, second.Length) && first.AsSpan(0, common) is [.., '<']
            ? common - 1
            : common;
    }

    private string? MarkerAt(string text, int offset)
    {
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> lookup = _texts.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (int length in _lengths.GetValueOrDefault(text[offset], []))
        {
            if (offset + length <= text.Length && lookup.TryGetValue(text.AsSpan(offset, length), out string? marker))
            {
                return marker;
            }
        }

        return null;
    }
}
