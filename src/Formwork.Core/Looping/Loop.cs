namespace Formwork.Looping;

/// <summary>A loop, and where to leave it.</summary>
/// <param name="Kind">What repeats.</param>
/// <param name="Cut">How many of the answer's bytes stand. It is within the piece that was about to be added.</param>
/// <param name="Pointer">The JSON Pointer of the value that is to be closed.</param>
internal sealed record Loop(LoopKind Kind, int Cut, string Pointer)
{
    /// <summary>How many containers the way out closes, or 1 for a string.</summary>
    public int Levels { get; init; } = 1;

    public Junk? Junk { get; init; }
}

internal enum LoopKind
{
    Items,
    Text,
    Nesting,
}

/// <summary>What a loop has left in its value, and <see cref="LoopTrimmer"/> can take out again.</summary>
internal sealed record Junk
{
    /// <summary>Of a list or an object, the indexes of its junk, in order.</summary>
    public int[] Items { get; init; } = [];

    /// <summary>Of a text, all that comes before its junk.</summary>
    public string? Kept { get; init; }

    /// <summary>Whether a whole answer fits the schema. Null for plain text.</summary>
    public Func<byte[], bool>? Fits { get; init; }
}
