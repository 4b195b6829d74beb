namespace Formwork.Constraints.Strings;

/// <summary>An immutable set of code points.</summary>
internal sealed class CharSet : IEquatable<CharSet>
{
    /// <summary>One past the last code point.</summary>
    public const int End = 0x110000;

    private CharSet(int[] bounds) => Bounds = bounds;

    public static CharSet All { get; } = Range(0, End - 1);

    public static CharSet Surrogates { get; } = Range(0xD800, 0xDFFF);

    /// <summary>The characters that take two units in UTF-16.</summary>
    public static CharSet Supplementary { get; } = Range(char.MaxValue + 1, End - 1);

    public bool IsSingle => Bounds is [var first, var end] && end == first + 1;

    /// <summary>Ascending pairs of a first member and the first non-member after it.</summary>
    public int[] Bounds { get; }

    public static CharSet Of(int character) => Range(character, character);

    public static CharSet Range(int first, int last) => new([first, last + 1]);

    public static CharSet FromRanges(params IEnumerable<(int First, int Last)> ranges)
    {
        List<(int First, int Last)> sorted = [.. ranges];
        sorted.Sort();
        List<int> bounds = [];
        foreach (var (first, last) in sorted)
        {
            if (bounds.Count > 0 && first <= bounds[^1])
            {
                bounds[^1] = Math.Max(bounds[^1], last + 1);
            }
            else
            {
                bounds.Add(first);
                bounds.Add(last + 1);
            }
        }

        return new([.. bounds]);
    }

    public IEnumerable<(int First, int Last)> Ranges()
    {
        for (int i = 0; i < Bounds.Length; i += 2)
        {
            yield return (Bounds[i], Bounds[i + 1] - 1);
        }
    }

    public CharSet Union(CharSet other) => FromRanges(Ranges().Concat(other.Ranges()));

    public CharSet Intersect(CharSet other) => Complement().Union(other.Complement()).Complement();

    public CharSet Complement()
    {
        int[] opened = Bounds is [0, .. var rest] ? rest : [0, .. Bounds];
        return new(opened is [.. var head, End] ? head : [.. opened, End]);
    }

    public bool Contains(int character)
    {
        int index = Bounds.AsSpan().BinarySearch(character);
        return ((index >= 0 ? index + 1 : ~index) & 1) == 1;
    }

    public bool Equals(CharSet? other) => other is not null && Bounds.AsSpan().SequenceEqual(other.Bounds);

    public override bool Equals(object? obj) => Equals(obj as CharSet);

    public override int GetHashCode() => SequenceComparer.Instance.GetHashCode(Bounds);
}
