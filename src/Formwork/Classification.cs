namespace Formwork;

/// <summary>The member of an enum that a model chose.</summary>
public sealed class Classification<TEnum>
    where TEnum : struct, Enum
{
    internal Classification(TEnum value, IReadOnlyDictionary<TEnum, double> probabilities) =>
        (Value, Probabilities) = (value, probabilities);

    /// <summary>The chosen member.</summary>
    public TEnum Value { get; }

    /// <summary>The members' probabilities, which add up to 1, likeliest first.</summary>
    public IReadOnlyDictionary<TEnum, double> Probabilities { get; }
}
