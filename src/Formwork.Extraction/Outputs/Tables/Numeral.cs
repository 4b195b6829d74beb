using System.Globalization;

namespace Formwork.Extraction.Outputs.Tables;

/// <summary>A number that is no 64-bit integer, as JSON writes it.</summary>
internal sealed record Numeral(string Text)
{
    /// <summary>The integers up to this are all doubles too.</summary>
    public const long MaxExactInDouble = 1L << 53;

    /// <summary>Null where that would lose the digits of an integer, or the whole number.</summary>
    public double? Double =>
        Text.AsSpan().ContainsAny(".eE")
        && double.Parse(Text, CultureInfo.InvariantCulture) is var near
        && double.IsFinite(near)
            ? near
            : null;

    /// <summary>Any value of an <see cref="Entry"/> as text.</summary>
    public static string? TextOf(object? value) =>
        value switch
        {
            Numeral numeral => numeral.Text,
            bool truth => truth ? "true" : "false",
            _ => value is null ? null : Convert.ToString(value, CultureInfo.InvariantCulture),
        };
}
