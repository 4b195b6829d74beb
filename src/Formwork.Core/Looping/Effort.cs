namespace Formwork.Looping;

/// <summary>What a stretch of an answer cost.</summary>
/// <param name="Tokens">Its tokens.</param>
/// <param name="Hesitation">Minus the log of the probability of those that the model was not sure of.</param>
internal readonly record struct Effort(double Tokens, double Hesitation)
{
    public static Effort operator +(Effort left, Effort right) =>
        new(left.Tokens + right.Tokens, left.Hesitation + right.Hesitation);

    public static Effort operator -(Effort left, Effort right) =>
        new(left.Tokens - right.Tokens, left.Hesitation - right.Hesitation);
}

/// <summary>The <see cref="Effort"/> of any stretch of one answer, by its bytes.</summary>
internal sealed class EffortLog
{
    /// <summary>
    /// What a surer token leaves goes to other spellings of the same text, and must not add up to a doubt.
    /// </summary>
    private const double Sure = 0.9;

    /// <summary>No one token counts for more than this chance does.</summary>
    private const double Least = 1e-9;

    private readonly List<int> _ends = [];
    private readonly List<(int Start, Effort Total, double Closing)> _tokens = [];

    /// <summary>
    /// Notes a token that the model chose. Any that were noted at or after its place were taken back.
    /// </summary>
    /// <param name="start">Its first byte.</param>
    /// <param name="end">Where the answer goes on after it.</param>
    /// <param name="tokens">The answer's tokens so far, with this one and the forced ones.</param>
    /// <param name="odds">How sure the model was.</param>
    public void Add(int start, int end, double tokens, Odds odds)
    {
        int kept = CountBefore(start);
        _ends.RemoveRange(kept, _ends.Count - kept);
        _tokens.RemoveRange(kept, _tokens.Count - kept);
        double hesitation = odds.Chosen < Sure ? Surprise(odds.Chosen) : 0;
        _tokens.Add((start, new Effort(tokens, Total(kept).Hesitation + hesitation), Surprise(1 - odds.Closing)));
        _ends.Add(end);
    }

    public Effort Between(int start, int end) => Total(CountBefore(end)) - Total(CountBefore(start));

    /// <summary>Minus the log of the probability of going on at a comma. It is 0 for one that was forced.</summary>
    public double ClosingAt(int comma) =>
        CountBefore(comma) is var token && token < _tokens.Count && _tokens[token].Start <= comma
            ? _tokens[token].Closing
            : 0;

    private static double Surprise(double probability) => -Math.Log(Math.Max(probability, Least));

    private Effort Total(int count) => count == 0 ? default : _tokens[count - 1].Total;

    private int CountBefore(int index) => _ends.BinarySearch(index) is var found && found >= 0 ? found + 1 : ~found;
}
