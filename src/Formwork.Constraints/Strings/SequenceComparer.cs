namespace Formwork.Constraints.Strings;

/// <summary>Compares integer arrays by content, and lets a dictionary be searched with a span.</summary>
internal sealed class SequenceComparer : IEqualityComparer<int[]>, IAlternateEqualityComparer<ReadOnlySpan<int>, int[]>
{
    public static SequenceComparer Instance { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public bool Equals(ReadOnlySpan<int> alternate, int[] other) => alternate.SequenceEqual(other);

    public int GetHashCode(int[] obj) => GetHashCode(obj.AsSpan());

    public int GetHashCode(ReadOnlySpan<int> alternate) => (int)Fingerprint.Of(alternate);

    public int[] Create(ReadOnlySpan<int> alternate) => alternate.ToArray();
}
