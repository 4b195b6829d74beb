namespace Formwork.Constraints.Numbers;

/// <summary>The positions of the decimal point that are still open, both ends included.</summary>
internal readonly record struct Scales(long Least, long Greatest)
{
    /// <summary>Beyond any scale that a text can reach, and small enough to add to.</summary>
    public const long Far = 1L << 40;

    public static Scales All => new(-Far, Far);

    public bool IsEmpty => Least > Greatest;

    public bool Contains(long scale) => scale >= Least && scale <= Greatest;

    public Scales Intersect(Scales other) => new(Math.Max(Least, other.Least), Math.Min(Greatest, other.Greatest));
}

/// <summary>
/// A set of positive numbers that is not empty, asked about by significant digits and scale. The numbers that start
/// with given digits at one scale are a <i>window</i>: 12 at scale 4 is 1200 up to 1300. Only
/// <see cref="Members"/> allocates.
/// </summary>
internal abstract class MagnitudeSet
{
    /// <summary>The scale of the smallest member.</summary>
    public abstract long LeastScale { get; }

    /// <summary>Whether some member starts with the digits, at one of the scales.</summary>
    public abstract bool HasPrefix(ReadOnlySpan<byte> digits, Scales scales);

    /// <summary>
    /// True only if <see cref="HasPrefix"/> holds for every extension by up to <paramref name="spare"/> digits.
    /// </summary>
    public abstract bool HasEveryExtension(ReadOnlySpan<byte> digits, Scales scales, int spare);

    /// <summary>
    /// The first run of scales, from <paramref name="least"/> on, at which the digits, which end in no zero, are a
    /// member.
    /// </summary>
    public abstract Scales ScalesOf(ReadOnlySpan<byte> digits, long least);

    /// <summary>
    /// The members that start with the digits, if any are given, at the scales; about the shortest to write first.
    /// </summary>
    /// <param name="digits">The significant digits so far.</param>
    /// <param name="scales">The scales that can still be written.</param>
    /// <param name="natural">The scale that costs nothing more to write.</param>
    /// <param name="room">How many more digits can be written. Members that need more may be left out.</param>
    public abstract IEnumerable<ExactNumber> Members(byte[] digits, Scales scales, int natural, int room);
}
