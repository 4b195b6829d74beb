using Formwork.Decoding;

namespace Formwork.Looping;

/// <summary>
/// How long one answer may repeat what its request does not call for. A model that is sure may know a reason that the
/// request does not show, so it gets far longer than one that hesitates.
/// </summary>
/// <param name="maxTokens">The answer's limit. A loop does harm by using it up, so it may have half at most.</param>
internal sealed class Patience(int maxTokens)
{
    /// <summary>The hesitation at which the repeats, taken together, had less than one chance in four.</summary>
    private const double Unsure = 1.4;

    /// <summary>The hesitation that stands for one chance in two.</summary>
    private const double Even = 0.7;

    private const int LeastForSure = 64;
    private const int MostForSureIfExact = 512;
    private const int MostForSure = 2048;
    private const int MostAfterLoop = 32;

    /// <summary>An answer that has had a loop has lost the benefit of the doubt.</summary>
    public bool HasLooped { get; set; }

    /// <summary>Whether a model that hesitates would as likely as not have closed a list within some repeats.</summary>
    public static bool WouldHaveClosed(Effort repeats, double closing) => closing >= Even && repeats.Hesitation >= Even;

    /// <summary>Whether the items of a <see cref="HollowRun"/> have gone on too long.</summary>
    /// <param name="items">What they cost.</param>
    /// <param name="tokens">The least that they must have taken.</param>
    /// <param name="closing">The hesitation over going on, in the whole list.</param>
    public bool EndsHollow(Effort items, int tokens, double closing) =>
        items.Hesitation >= Unsure
        && items.Tokens
            >= (closing >= Unsure || HasLooped ? tokens : Math.Clamp(maxTokens / 2, MostForSure, 2 * MostForSure));

    /// <summary>Whether so many tokens fit the answer's limit, or that of a request that sets none.</summary>
    public bool HasRoomFor(double tokens) => tokens <= Math.Max(maxTokens, Planner.DefaultMaxTokens);

    /// <summary>Whether repeats are those of a model that hesitates, and have taken some tokens.</summary>
    public bool EndsUnsure(Effort repeats, int tokens) =>
        (repeats.Hesitation >= Unsure && repeats.Tokens >= tokens)
        || (HasLooped && repeats.Tokens >= Math.Min(tokens, MostAfterLoop));

    /// <summary>Whether repeats are too long even for a model that is sure.</summary>
    /// <param name="repeats">What they cost.</param>
    /// <param name="isExact">False for those that may still say something, such as a count.</param>
    public bool EndsSure(Effort repeats, bool isExact) =>
        repeats.Tokens >= Math.Clamp(maxTokens / 2, LeastForSure, isExact ? MostForSureIfExact : MostForSure);
}
