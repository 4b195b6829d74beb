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
    /// <summary>What a surer token leaves goes to other spellings of the same text, and must not add up to a doubt.</summary>
    private const double Sure = 0.9;

    private readonly List<int> _starts = [];
    private readonly List<int> _ends = [];
    private readonly List<Effort> _totals = [];

    /// <summary>Notes a token that the model chose. Any that were noted at or after its place were taken back.</summary>
    /// <param name="start">Its first byte.</param>
    /// <param name="end">Where the answer goes on after it.</param>
    /// <param name="tokens">The answer's tokens so far, with this one and the forced ones.</param>
    /// <param name="probability">Its probability, or 1 if that is not known.</param>
    public void Add(int start, int end, double tokens, double probability)
    {
        int kept = CountBefore(start);
        _starts.RemoveRange(kept, _starts.Count - kept);
        _ends.RemoveRange(kept, _ends.Count - kept);
        _totals.RemoveRange(kept, _totals.Count - kept);
        double hesitation = probability < Sure ? -Math.Log(Math.Max(probability, 1e-9)) : 0;
        _totals.Add(new Effort(tokens, Total(kept).Hesitation + hesitation));
        _starts.Add(start);
        _ends.Add(end);
    }

    public Effort Between(int start, int end) => Total(CountBefore(end)) - Total(CountBefore(start));

    /// <summary>The hesitation over the token that has a byte. Forced text has none.</summary>
    public double HesitationAt(int index) =>
        CountBefore(index) is var token && token < _starts.Count && _starts[token] <= index
            ? (Total(token + 1) - Total(token)).Hesitation
            : 0;

    private Effort Total(int count) => count == 0 ? default : _totals[count - 1];

    private int CountBefore(int index) => _ends.BinarySearch(index) is var found && found >= 0 ? found + 1 : ~found;
}
