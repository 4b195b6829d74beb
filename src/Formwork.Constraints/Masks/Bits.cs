using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Formwork.Constraints.Masks;

/// <summary>Sets of tokens as words of 32 bits.</summary>
internal static class Bits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(Span<uint> bits, int token) => bits[token >> 5] |= 1u << token;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Unset(Span<uint> bits, int token) => bits[token >> 5] &= ~(1u << token);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has(ReadOnlySpan<uint> bits, int token) => (bits[token >> 5] & (1u << token)) != 0;

    /// <summary>
    /// Sets tokens without checking that the bits reach that far, which halves the work of a mask outside strings. The
    /// tokens must come from an index that the bits were sized for, as <see cref="Matcher.FillMask"/> makes sure.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SetIndexed(Span<uint> bits, ReadOnlySpan<int> tokens)
    {
        ref uint first = ref MemoryMarshal.GetReference(bits);
        // Four tokens are read before any word is written, so that no read waits to learn where a write goes.
        for (; tokens is [int one, int two, int three, int four, ..]; tokens = tokens[4..])
        {
            Unsafe.Add(ref first, (uint)one >> 5) |= 1u << one;
            Unsafe.Add(ref first, (uint)two >> 5) |= 1u << two;
            Unsafe.Add(ref first, (uint)three >> 5) |= 1u << three;
            Unsafe.Add(ref first, (uint)four >> 5) |= 1u << four;
        }

        foreach (int token in tokens)
        {
            Unsafe.Add(ref first, (uint)token >> 5) |= 1u << token;
        }
    }

    public static void Set(Span<uint> bits, ReadOnlySpan<int> tokens)
    {
        foreach (int token in tokens)
        {
            Set(bits, token);
        }
    }

    public static void Unset(Span<uint> bits, ReadOnlySpan<int> tokens)
    {
        foreach (int token in tokens)
        {
            Unset(bits, token);
        }
    }

    /// <summary>For the size of a mask, this loop is quicker than the C library's copy.</summary>
    public static void Copy(ReadOnlySpan<uint> source, Span<uint> target)
    {
        Span<Vector<uint>> targets = MemoryMarshal.Cast<uint, Vector<uint>>(target);
        ReadOnlySpan<Vector<uint>> sources = MemoryMarshal.Cast<uint, Vector<uint>>(source);
        for (
            ;
            sources is [var one, var two, var three, var four, ..] && targets.Length >= 4;
            sources = sources[4..], targets = targets[4..]
        )
        {
            (targets[0], targets[1], targets[2], targets[3]) = (one, two, three, four);
        }

        int copied = target.Length / (4 * Vector<uint>.Count) * 4 * Vector<uint>.Count;
        source[copied..].CopyTo(target[copied..]);
    }

    /// <summary>Clears the bits that another set lacks.</summary>
    public static void Intersect(Span<uint> bits, ReadOnlySpan<uint> other) =>
        AddShared(bits, bits, other, overwrites: true);

    /// <summary>Writes the tokens that two sets share into a third, on top of its own or instead of them.</summary>
    public static void AddShared(
        Span<uint> target,
        ReadOnlySpan<uint> first,
        ReadOnlySpan<uint> second,
        bool overwrites
    )
    {
        Span<Vector<uint>> targets = MemoryMarshal.Cast<uint, Vector<uint>>(target);
        ReadOnlySpan<Vector<uint>> firsts = MemoryMarshal.Cast<uint, Vector<uint>>(first)[..targets.Length];
        ReadOnlySpan<Vector<uint>> seconds = MemoryMarshal.Cast<uint, Vector<uint>>(second)[..targets.Length];
        Vector<uint> kept = overwrites ? Vector<uint>.Zero : Vector<uint>.AllBitsSet;
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] = (targets[i] & kept) | (firsts[i] & seconds[i]);
        }

        for (int i = targets.Length * Vector<uint>.Count; i < target.Length; i++)
        {
            target[i] = (overwrites ? 0 : target[i]) | (first[i] & second[i]);
        }
    }
}
