namespace Formwork;

/// <summary>
/// The ways in which decoding saves work and prevents mistakes. Each can be left out, to measure what it is worth.
/// </summary>
[Flags]
internal enum Methods
{
    None = 0,

    /// <summary>Requests share what the model has read of their common beginning.</summary>
    PrefixCache = 1,

    /// <summary>Text that leaves no choice is fed in one batch, with a space after each colon and comma.</summary>
    ForcedText = 2,

    /// <summary>Likely tokens are read ahead, and kept if the model chooses them.</summary>
    Drafts = 4,

    /// <summary>
    /// A listed value is chosen by the probability of whole options. It needs <see cref="ForcedText"/>.
    /// </summary>
    WholeOptions = 8,

    /// <summary>
    /// Where null is allowed, what the input mentions counts for a value, and what it does not counts against.
    /// </summary>
    Evidence = 16,

    /// <summary>The prompt leaves out long lists of options. It needs <see cref="WholeOptions"/>.</summary>
    ShortLists = 32,

    All = PrefixCache | ForcedText | Drafts | WholeOptions | Evidence | ShortLists,
}
