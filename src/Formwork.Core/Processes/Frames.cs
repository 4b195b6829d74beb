using System.Buffers.Binary;

namespace Formwork.Processes;

/// <summary>Messages on a pipe, each after its length. From a child, an empty one says that it is getting on.</summary>
internal static class Frames
{
    /// <summary>Above any request or reply. A longer one is stray output that was taken for a length.</summary>
    private const int MaxLength = 500_000_000;

    public static void Write(Stream stream, ReadOnlySpan<byte> frame)
    {
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, frame.Length);
        stream.Write(length);
        stream.Write(frame);
        stream.Flush();
    }

    /// <exception cref="IOException">The other side has left.</exception>
    public static byte[] Read(Stream stream)
    {
        Span<byte> prefix = stackalloc byte[sizeof(int)];
        stream.ReadExactly(prefix);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(prefix);
        byte[] frame = length <= MaxLength ? new byte[length] : throw new IOException("This is no frame.");
        stream.ReadExactly(frame);
        return frame;
    }
}
