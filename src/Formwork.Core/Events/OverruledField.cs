using Formwork.Looping;

namespace Formwork;

/// <summary>A value of an answer that is not what the model meant to write.</summary>
/// <param name="Pointer">Its JSON Pointer, which is empty for the whole answer.</param>
/// <param name="Cause">What stood in the way.</param>
internal sealed record OverruledField(string Pointer, OverruleCause Cause)
{
    private const int MaxNamed = 8;

    /// <summary>
    /// How the model meant the value to go, up to its first token that was refused, if that is known.
    /// </summary>
    public string? Wanted { get; init; }

    /// <summary>The call among whose arguments it is, or null for a value of the answer itself.</summary>
    public string? CallId { get; init; }

    /// <summary>For a loop, the repeats that it has left in the value.</summary>
    public Junk? Junk { get; init; }

    /// <summary>A sentence for each cause, or null for no fields. They quote no value, since they are logged.</summary>
    public static string? Describe(IReadOnlyList<OverruledField> fields) =>
        fields.Count == 0
            ? null
            : string.Join(
                ' ',
                fields
                    .GroupBy(field => field.Cause, field => field.Pointer.Length == 0 ? "the top level" : field.Pointer)
                    .Select(same => $"Overruled at {List([.. same])}: {Explain(same.Key)}.")
            );

    private static string Explain(OverruleCause cause) =>
        cause switch
        {
            OverruleCause.Schema => "the model meant to write what the schema does not allow",
            OverruleCause.Quote => "the model meant to write what is no fitting span of the input",
            OverruleCause.DigitLimit => "the number was ended at the limit on digits",
            OverruleCause.Loop => "it kept repeating itself, so it was brought to an end",
            OverruleCause.CutShort => "the token limit cut it short",
            _ => "it is only a placeholder, which was written to close the answer",
        };

    private static string List(string[] places) =>
        string.Join(", ", places.Take(MaxNamed))
        + (places.Length > MaxNamed ? $" and {places.Length - MaxNamed} more" : "");
}

/// <summary>These names go on the wire.</summary>
internal enum OverruleCause
{
    /// <summary>The schema ruled out most of the model's probability.</summary>
    Schema,

    /// <summary>The same, for a value that must be a span of the input.</summary>
    Quote,

    /// <summary>The guard against endless digits ended a number.</summary>
    DigitLimit,

    /// <summary>A text, list or object kept repeating itself.</summary>
    Loop,

    /// <summary>A string, number or list was open when the token limit closed the answer.</summary>
    CutShort,

    /// <summary>Formwork wrote all of it, to close the answer.</summary>
    Placeholder,
}
