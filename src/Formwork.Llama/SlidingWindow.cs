using System.Runtime.InteropServices;
using LLama.Native;

namespace Formwork.Llama;

/// <summary>
/// Gives a sequence a window of its own. llama.cpp reuses a cell that has slid out of a window only while no two
/// sequences share it. So a plain copy of a long sequence would hold every cell, and leave none for the next token.
/// </summary>
internal static unsafe class SlidingWindow
{
    /// <summary><c>LLAMA_STATE_SEQ_FLAGS_PARTIAL_ONLY</c>: the layers that see the whole context stay shared.</summary>
    private const uint WindowOnly = 1;

    // LLamaSharp wraps these functions only without their flags. Where they cannot be found, the cache grows instead.
    private static readonly Lazy<nint> Library = new(() => NativeRuntime.FindLibrary("llama"));

    /// <summary>Saves the window and reads it back. False if that failed, and the sequence has lost it.</summary>
    public static bool TryUnshare(SafeLLamaContextHandle context, int sequence)
    {
        if (Library.Value == 0)
        {
            return true;
        }

        var measure = (delegate* unmanaged[Cdecl]<nint, int, uint, nuint>)Export("get_size");
        var save = (delegate* unmanaged[Cdecl]<nint, byte*, nuint, int, uint, nuint>)Export("get_data");
        var restore = (delegate* unmanaged[Cdecl]<nint, byte*, nuint, int, uint, nuint>)Export("set_data");
        nint handle = context.DangerousGetHandle();
        nuint size = measure(handle, sequence, WindowOnly);
        byte* state = (byte*)NativeMemory.Alloc(size);
        try
        {
            size = save(handle, state, size, sequence, WindowOnly);
            return size == 0 || restore(handle, state, size, sequence, WindowOnly) > 0;
        }
        finally
        {
            NativeMemory.Free(state);
        }
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library.Value, $"llama_state_seq_{name}_ext");
}
