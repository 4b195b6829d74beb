namespace Formwork.Sampling;

/// <summary>
/// SplitMix64 random numbers. Unlike <see cref="Random"/> it takes a 64-bit seed, and no runtime can change its output.
/// </summary>
internal sealed class SplitMix(long seed)
{
    private ulong _state = (ulong)seed;

    /// <summary>A seed for one of many independent streams that share a seed.</summary>
    public static long Derive(long seed, long stream) => (long)Mix(Mix((ulong)seed) + (ulong)stream);

    /// <summary>From 0 to below 1.</summary>
    public double NextDouble() => (Mix(_state += 0x9E3779B97F4A7C15) >> 11) * (1.0 / (1UL << 53));

    /// <summary>From <paramref name="least"/> to <paramref name="most"/>, both included.</summary>
    public int Next(int least, int most) => least + (int)(NextDouble() * (most - least + 1));

    public T Choose<T>(IReadOnlyList<T> items) => items[Next(0, items.Count - 1)];

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
