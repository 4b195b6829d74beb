namespace Formwork.Constraints.Masks;

/// <summary>The buffers that one matcher's masks reuse. Most are made when they are first needed.</summary>
internal sealed class MaskScratch(TokenIndex index)
{
    private uint[]? _tried;

    /// <summary>
    /// The endings of the string under way, or else of one that the next token opens at once. Either way they serve
    /// all of that string's masks.
    /// </summary>
    public EndingSet Endings => field ??= new(index.Endings.Reaches.Length);

    /// <summary>The endings of a string that lies further ahead.</summary>
    public EndingSet FarEndings => field ??= new(index.Endings.Reaches.Length);

    /// <summary>The nodes, the states of an automaton and the characters on the way down a trie.</summary>
    public int[] Nodes => field ??= new int[index.LongestToken + 2];

    public int[] States => field ??= new int[index.LongestToken + 2];

    public int[] Characters => field ??= new int[index.LongestToken + 2];

    /// <summary>The closing quotes whose tokens have been decided exactly.</summary>
    public List<int> DecidedQuotes { get; } = [];

    /// <summary>The most that the spelling of a character can have mattered in the mask under way.</summary>
    public EscapePlace Escapes { get; set; }

    /// <summary>An empty bit set for the closing tokens that the machine has tried.</summary>
    public uint[] ClearTried(int length)
    {
        Array.Clear(_tried ??= new uint[length]);
        return _tried;
    }
}
