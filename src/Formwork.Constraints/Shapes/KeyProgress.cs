namespace Formwork.Constraints.Shapes;

/// <summary>How far an object has come through its <see cref="ObjectLayout"/>.</summary>
internal struct KeyProgress
{
    /// <summary>How many ranks <see cref="Seen"/> covers. A matcher keeps later ones by their fingerprints.</summary>
    public const int SeenBits = 64;

    public ulong Seen;

    /// <summary>The bytes of the required members that are still to come.</summary>
    public long MissingCost;

    /// <summary>How many required keys are still to come.</summary>
    public int Missing;

    /// <summary>The rank of the first of them, or the number of ranks.</summary>
    public int FirstMissing;

    /// <summary>Ranks below this have been written or passed over for good.</summary>
    public int Floor;

    /// <summary>How many of the keys so far were undeclared.</summary>
    public int Others;
}

/// <summary>
/// The ranks that the order and the counts allow next, both ends included. The rank after the last stands for
/// undeclared keys.
/// </summary>
internal readonly record struct KeyWindow(int Least, int Greatest, bool HasRoomForOptional);
