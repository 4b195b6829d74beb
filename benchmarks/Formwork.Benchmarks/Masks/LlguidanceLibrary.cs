using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Formwork.Benchmarks.Masks;

/// <summary>
/// The functions of <c>llguidance.h</c> that the benchmark calls, from a library that the caller built.
/// </summary>
internal sealed unsafe class LlguidanceLibrary(nint handle)
{
    /// <summary>Null before version 1.8.</summary>
    public readonly delegate* unmanaged<byte*> GetVersion = (delegate* unmanaged<byte*>)(
        NativeLibrary.TryGetExport(handle, "llg_get_version", out nint address) ? address : 0
    );
    public readonly delegate* unmanaged<TokenizerInit*, byte*, nuint, nint> NewTokenizer = (delegate* unmanaged<
        TokenizerInit*,
        byte*,
        nuint,
        nint>)Export(handle, "llg_new_tokenizer");
    public readonly delegate* unmanaged<nint, void> FreeTokenizer = (delegate* unmanaged<nint, void>)Export(
        handle,
        "llg_free_tokenizer"
    );
    public readonly delegate* unmanaged<ConstraintInit*, nint, void> SetDefaults = (delegate* unmanaged<
        ConstraintInit*,
        nint,
        void>)Export(handle, "llg_constraint_init_set_defaults");
    public readonly delegate* unmanaged<ConstraintInit*, byte*, byte*, nint> NewMatcher = (delegate* unmanaged<
        ConstraintInit*,
        byte*,
        byte*,
        nint>)Export(handle, "llg_new_matcher");
    public readonly delegate* unmanaged<nint, void> FreeMatcher = (delegate* unmanaged<nint, void>)Export(
        handle,
        "llg_free_matcher"
    );
    public readonly delegate* unmanaged<nint, byte*> GetError = (delegate* unmanaged<nint, byte*>)Export(
        handle,
        "llg_matcher_get_error"
    );
    public readonly delegate* unmanaged<nint, int> ComputeMask = (delegate* unmanaged<nint, int>)Export(
        handle,
        "llg_matcher_compute_mask"
    );
    public readonly delegate* unmanaged<nint, uint*> GetMask = (delegate* unmanaged<nint, uint*>)Export(
        handle,
        "llg_matcher_get_mask"
    );
    public readonly delegate* unmanaged<nint, int, int> ConsumeToken = (delegate* unmanaged<nint, int, int>)Export(
        handle,
        "llg_matcher_consume_token"
    );
    public readonly delegate* unmanaged<nint, int> Reset = (delegate* unmanaged<nint, int>)Export(
        handle,
        "llg_matcher_reset"
    );
    public readonly delegate* unmanaged<nint, byte> IsAccepting = (delegate* unmanaged<nint, byte>)Export(
        handle,
        "llg_matcher_is_accepting"
    );

    public static LlguidanceLibrary Load(string path) =>
        NativeLibrary.TryLoad(Path.GetFullPath(path), out nint handle)
            ? new LlguidanceLibrary(handle)
            : throw new UsageException(
                $"{path} cannot be loaded. Name llguidance's shared library, such as libllguidance.so."
            );

    /// <summary>
    /// The bytes that glibc's allocator has handed out, which is where Rust's go; NaN with another C library.
    /// </summary>
    public static double AllocatedBytes()
    {
        if (
            !NativeLibrary.TryLoad("libc.so.6", out nint libc)
            || !NativeLibrary.TryGetExport(libc, "mallinfo2", out nint function)
        )
        {
            return double.NaN;
        }

        const int MappedBytes = 4,
            ArenaBytesInUse = 7;
        MallocInfo info = ((delegate* unmanaged<MallocInfo>)function)();
        return info[MappedBytes] + info[ArenaBytesInUse];
    }

    private static nint Export(nint handle, string name) =>
        NativeLibrary.TryGetExport(handle, name, out nint address)
            ? address
            : throw new UsageException($"The library has no {name}. Use llguidance 1.7 or later.");

    /// <summary>
    /// <c>LlgTokenizerInit</c> on a 64-bit machine. The fields left at zero include <c>slices</c>, which selects the
    /// default ones.
    /// </summary>
    [StructLayout(LayoutKind.Explicit, Size = 72)]
    public struct TokenizerInit
    {
        [FieldOffset(0)]
        public int VocabularySize;

        [FieldOffset(4)]
        public int EndToken;

        [FieldOffset(8)]
        public int* TokenLengths;

        [FieldOffset(16)]
        public byte* TokenBytes;

        [FieldOffset(48)]
        public byte UseGreedyTokenizer;
    }

    /// <summary><c>LlgConstraintInit</c>, with room to spare: the library fills it.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    public struct ConstraintInit
    {
        [FieldOffset(0)]
        public nint Tokenizer;

        [FieldOffset(12)]
        public int StandardErrorLogLevel;
    }

    [InlineArray(10)]
    private struct MallocInfo
    {
        private nuint _first;
    }
}
