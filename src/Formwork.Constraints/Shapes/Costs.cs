namespace Formwork.Constraints.Shapes;

/// <summary>Arithmetic on the lengths of shortest values, which nested counts can drive past any integer.</summary>
internal static class Costs
{
    public const long Impossible = 1L << 61;

    /// <summary>
    /// Stands for every length too great to write. A million of these still add up to less than
    /// <see cref="Impossible"/>.
    /// </summary>
    public const long Huge = 1L << 36;

    public static long Add(long first, long second) =>
        first >= Impossible || second >= Impossible ? Impossible : Math.Min(first + second, Huge);

    public static long Times(long cost, long count) =>
        count <= 0 ? 0
        : cost >= Impossible ? Impossible
        : cost > Huge / count ? Huge
        : cost * count;
}
