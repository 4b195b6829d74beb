namespace Formwork.Extraction.Scoring;

/// <summary>How many values had each <see cref="Finding"/>.</summary>
internal readonly record struct Tally(
    long Right = 0,
    long Wrong = 0,
    long Missed = 0,
    long Invented = 0,
    long RightlyEmpty = 0,
    long Unanswered = 0
)
{
    public long Equal => Right + RightlyEmpty;

    public long Count => Equal + Wrong + Missed + Invented + Unanswered;

    /// <summary>Of the values that are expected. It is not a number if none is.</summary>
    public double ShareRight => (double)Right / (Right + Wrong + Missed);

    /// <summary>Of all that was compared, with empty fields and invented values.</summary>
    public double ShareEqual => (double)Equal / Count;

    public static Tally Of(IEnumerable<Verdict> verdicts) =>
        verdicts.Aggregate(default(Tally), (tally, verdict) => tally.With(verdict.Finding));

    public Tally With(Finding finding) =>
        finding switch
        {
            Finding.Right => this with { Right = Right + 1 },
            Finding.Wrong => this with { Wrong = Wrong + 1 },
            Finding.Missed => this with { Missed = Missed + 1 },
            Finding.Invented => this with { Invented = Invented + 1 },
            Finding.RightlyEmpty => this with { RightlyEmpty = RightlyEmpty + 1 },
            _ => this with { Unanswered = Unanswered + 1 },
        };
}
