using System.Globalization;

namespace Formwork.Documents.Writing;

/// <summary>Counts what a document has and its text leaves out.</summary>
internal sealed class Omissions
{
    private readonly OrderedDictionary<string, int> _counts = [];

    /// <summary>One warning for all of it, or none.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            string[] parts =
            [
                .. _counts.Select(pair =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{pair.Value} {pair.Key}{(pair.Value == 1 ? "" : "s")}"
                    )
                ),
            ];
            return parts switch
            {
                [] => [],
                [var only] => [$"The text leaves out {only}."],
                _ => [$"The text leaves out {string.Join(", ", parts[..^1])} and {parts[^1]}."],
            };
        }
    }

    /// <param name="thing">A noun whose plural adds an s.</param>
    /// <param name="count">How many more.</param>
    public void Add(string thing, int count = 1)
    {
        if (count > 0)
        {
            _counts[thing] = _counts.GetValueOrDefault(thing) + count;
        }
    }
}
