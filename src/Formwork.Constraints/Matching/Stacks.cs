using System.Runtime.CompilerServices;

namespace Formwork.Constraints.Matching;

/// <summary>Arrays that serve as stacks whose tops their users keep.</summary>
internal static class Stacks
{
    /// <summary>
    /// A slot, for which the array grows if it must. An older reference into the array still reads what it did.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(ref T[] stack, int index)
    {
        if ((uint)index >= (uint)stack.Length)
        {
            Array.Resize(ref stack, 2 * (index + 1));
        }

        return ref stack[index];
    }

    public static void Copy<T>(T[] source, ref T[] destination, int count)
    {
        if (destination.Length < count)
        {
            destination = new T[source.Length];
        }

        source.AsSpan(0, count).CopyTo(destination);
    }
}
