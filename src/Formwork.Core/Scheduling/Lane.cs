using System.Runtime.InteropServices;

namespace Formwork.Scheduling;

/// <summary>
/// One of a model's sequences, and the tokens that it holds. Only <see cref="LaneCache"/> changes them.
/// </summary>
internal sealed class Lane(int id)
{
    public int Id => id;

    public string Scope { get; set; } = "";

    /// <summary>Whether it is kept for its state at just this length, and so is copied and never taken over.</summary>
    public bool IsCheckpoint { get; set; }

    public List<int> Tokens { get; } = [];

    /// <summary>
    /// For each token, the number of the cache's cell that holds it. Lanes that share a token share its cell.
    /// </summary>
    public List<int> Cells { get; } = [];

    /// <summary>How many of its tokens the model has read. The rest are in the batch under way.</summary>
    public int Evaluated { get; set; }

    /// <summary>The kept prompt that it begins with, if any.</summary>
    public KeptPrompt? Kept { get; set; }

    public bool IsKept => Kept is not null && Kept.Until > DateTimeOffset.UtcNow;

    public int Length => Tokens.Count;

    public bool IsInBatch => Length > Evaluated;

    public ReadOnlySpan<int> EvaluatedTokens => CollectionsMarshal.AsSpan(Tokens)[..Evaluated];
}
