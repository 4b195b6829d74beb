using System.Numerics;

namespace Formwork.Documents.Media.Sounds;

/// <summary>Reads bytes as bits, the highest first.</summary>
internal sealed class Bits(ReadOnlyMemory<byte> bytes)
{
    /// <summary>Its lowest <see cref="_count"/> bits are unread, and the others are zero.</summary>
    private ulong _held;
    private int _count;

    /// <summary>The bytes that have been read, in whole or in part.</summary>
    public int Position { get; private set; }

    public long Unsigned(int count)
    {
        while (_count < count)
        {
            Take();
        }

        _count -= count;
        ulong value = _held >> _count;
        _held ^= value << _count;
        return (long)value;
    }

    public int Small(int count) => (int)Unsigned(count);

    public long Signed(int count) => count == 0 ? 0 : (Unsigned(count) << (64 - count)) >> (64 - count);

    /// <summary>Counts the zeros before the next one, and reads that too.</summary>
    public long Zeros()
    {
        long zeros = 0;
        while (_held == 0)
        {
            (zeros, _count) = (zeros + _count, 0);
            Take();
        }

        int rest = BitOperations.Log2(_held);
        (zeros, _count) = (zeros + _count - rest - 1, rest);
        _held ^= 1UL << rest;
        return zeros;
    }

    /// <summary>Passes over the rest of this byte, and some whole ones.</summary>
    public void Skip(int wholeBytes) => (_held, _count, Position) = (0, 0, Position + wholeBytes);

    private void Take()
    {
        _held =
            (_held << 8)
            | (Position < bytes.Length ? bytes.Span[Position++] : throw new InvalidDataException("It is cut short."));
        _count += 8;
    }
}
