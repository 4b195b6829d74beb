namespace Formwork.Benchmarks.Masks;

/// <summary>
/// A vocabulary in two arrays, so that the harness gives the garbage collector no 128,000 objects to trace.
/// </summary>
internal sealed class PackedTokens(byte[][] tokens)
{
    public byte[] Bytes { get; } = [.. tokens.SelectMany(token => token)];

    public int[] Lengths { get; } = [.. tokens.Select(token => token.Length)];

    public byte[][] Unpack()
    {
        int end = 0;
        return [.. Lengths.Select(length => Bytes[end..(end += length)])];
    }
}
