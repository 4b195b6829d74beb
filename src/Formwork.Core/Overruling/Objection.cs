namespace Formwork.Overruling;

/// <summary>What the format refused of the model's next token at one place.</summary>
/// <param name="Field">The value, as the likeliest of the refused tokens would have had it.</param>
/// <param name="Share">The probability of all the tokens that were refused for that value's sake.</param>
/// <param name="IsInNumber">
/// Whether the likeliest is refused from its first byte, in a number that is under way.
/// </param>
internal sealed record Objection(OverruledField Field, double Share, bool IsInNumber = false)
{
    /// <summary>The model is overruled where the format takes away more than this share of its probability.</summary>
    public const double Most = 0.5;

    /// <summary>The heaviest of some objections, with the shares of all that concern its value.</summary>
    public static Objection? Join(IReadOnlyCollection<Objection> objections) =>
        objections
            .GroupBy(objection => objection.Field.Pointer)
            .Select(same => same.MaxBy(each => each.Share)! with { Share = same.Sum(each => each.Share) })
            .MaxBy(objection => objection.Share);
}
