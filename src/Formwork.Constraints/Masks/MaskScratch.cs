using Formwork.Constraints.Shapes;

namespace Formwork.Constraints.Masks;

/// <summary>The buffers that one matcher's masks reuse.</summary>
internal sealed class MaskScratch(TokenIndex index)
{
    private uint[]? _tried;

    /// <summary>A bit for each of the <see cref="StringEndings"/> that is allowed.</summary>
    public uint[] Endings { get; } = new uint[(index.Endings.Reaches.Length + 31) / 32];

    /// <summary>
    /// The string and the alternative that <see cref="Endings"/> holds for. They are the same for all of a string's
    /// tokens.
    /// </summary>
    public (long Epoch, Shape? Shape, int Frame, int Region) EndingsOf { get; set; }

    /// <summary>The nodes, the states of an automaton and the characters on the way down a trie.</summary>
    public int[] Nodes { get; } = new int[index.LongestToken + 2];

    public int[] States { get; } = new int[index.LongestToken + 2];

    public int[] Characters { get; } = new int[index.LongestToken + 2];

    /// <summary>The closing quotes whose tokens have been decided exactly.</summary>
    public List<int> DecidedQuotes { get; } = new(16);

    /// <summary>An empty bit set for the closing tokens that the machine has tried.</summary>
    public uint[] ClearTried(int length)
    {
        Array.Clear(_tried ??= new uint[length]);
        return _tried;
    }
}
