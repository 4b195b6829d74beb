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

    /// <summary>An extraction is offered the dates, amounts and spans that its input has.</summary>
    Offers = 64,

    /// <summary>Those count for much, since the model is too small to copy well.</summary>
    FirmOffers = 128,

    /// <summary>An extraction keeps the cache small, and reads long prompts in batches of their own.</summary>
    LeanCache = 256,

    /// <summary>An extraction searches a long text for the passages that concern each field.</summary>
    Passages = 512,

    /// <summary>It asks about a few fields and lines, or one entry of a list, at a time.</summary>
    SmallQuestions = 1024,

    /// <summary>What only the smallest models need, and would be in the way of any other.</summary>
    ForSmallModels = FirmOffers | SmallQuestions,

    All =
        PrefixCache
        | ForcedText
        | Drafts
        | WholeOptions
        | Evidence
        | ShortLists
        | Offers
        | LeanCache
        | Passages
        | ForSmallModels,
}
