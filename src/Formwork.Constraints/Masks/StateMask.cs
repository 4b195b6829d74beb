namespace Formwork.Constraints.Masks;

/// <summary>A state that tokens lead to, and the fewest characters by which one does.</summary>
internal readonly record struct Arrival(int State, int Length);

/// <summary>
/// The tokens below one trie node that one state of an automaton allows, before lengths are counted. It
/// depends on no schema but through the automaton, so schemas share it. It is immutable.
/// </summary>
internal sealed class StateMask
{
    /// <summary>
    /// The tokens that stay inside the string, where they are many. Then <see cref="Tokens"/> is empty.
    /// </summary>
    public uint[]? Dense { get; init; }

    /// <summary>The same as a list, with the characters that each adds.</summary>
    public required int[] Tokens { get; init; }

    public required short[] Lengths { get; init; }

    /// <summary>The most characters that any token adds, be it a closing one or not.</summary>
    public required int LongestToken { get; init; }

    /// <summary>The most characters that the automaton still needs after a token.</summary>
    public required int Slack { get; init; }

    public required Arrival[] Arrivals { get; init; }

    public required Closers Closers { get; init; }

    /// <summary>Its size without <see cref="Dense"/>, which masks share.</summary>
    public long OwnBytes => 256 + (6L * Tokens.Length) + (8L * Arrivals.Length) + Closers.Bytes;
}
