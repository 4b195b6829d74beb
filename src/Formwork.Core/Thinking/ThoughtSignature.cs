using System.Buffers;
using System.IO.Compression;
using System.Text;

namespace Formwork.Thinking;

/// <summary>
/// A thought in a form that a client can keep and send back, so that the model goes on from it after a function's
/// result with no state on the server. It is a version stamp and the thought in Brotli. It is no secret and proves
/// nothing.
/// </summary>
internal static class ThoughtSignature
{
    /// <summary>The longest thought that is read back: over 200,000 tokens.</summary>
    private const int MaxBytes = 1 << 20;

    private static ReadOnlySpan<byte> Stamp => "FWT\u0001"u8;

    public static byte[] Create(string thought)
    {
        using var signature = new MemoryStream();
        signature.Write(Stamp);
        using (var packer = new BrotliStream(signature, CompressionLevel.Optimal))
        {
            packer.Write(Encoding.UTF8.GetBytes(thought));
        }

        return signature.ToArray();
    }

    /// <summary>The thought, or null for a placeholder, another service's signature, or a damaged one.</summary>
    public static string? Read(ReadOnlySpan<byte> signature)
    {
        for (int size = 1 << 10; size <= MaxBytes && signature.StartsWith(Stamp); size *= 4)
        {
            byte[] thought = new byte[size];
            using var unpacker = new BrotliDecoder();
            OperationStatus status = unpacker.Decompress(signature[Stamp.Length..], thought, out _, out int length);
            if (status != OperationStatus.DestinationTooSmall)
            {
                return status == OperationStatus.Done ? Encoding.UTF8.GetString(thought, 0, length) : null;
            }
        }

        return null;
    }
}
