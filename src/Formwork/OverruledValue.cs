namespace Formwork;

/// <summary>A value of an answer that is valid, but is not what the model meant to write.</summary>
public sealed class OverruledValue
{
    internal OverruledValue(OverruledField field) =>
        (Path, Reason, Wanted, CallId) = (field.Pointer, ReasonOf(field.Cause), field.Wanted, field.CallId);

    /// <summary>Its JSON Pointer, such as <c>/skills/0</c>, which is empty for the whole answer.</summary>
    public string Path { get; }

    /// <summary>What stood in the way.</summary>
    public OverruleReason Reason { get; }

    /// <summary>
    /// The JSON that the model meant to write, up to its first token that was refused. Null where that is not known.
    /// </summary>
    public string? Wanted { get; }

    /// <summary>The function call among whose arguments it is, or null for a value of the answer itself.</summary>
    public string? CallId { get; }

    private static OverruleReason ReasonOf(OverruleCause cause) => Enum.Parse<OverruleReason>(cause.ToString());
}

/// <summary>Why a value is not what the model meant to write.</summary>
public enum OverruleReason
{
    /// <summary>The schema ruled out most of the model's probability within it.</summary>
    Schema,

    /// <summary>It must be a span of the prompt, and the model meant something else.</summary>
    Quote,

    /// <summary>The guard against endless digits ended it.</summary>
    DigitLimit,

    /// <summary>It kept repeating itself, and was brought to an end.</summary>
    Loop,

    /// <summary>It was under way when the token limit closed the answer.</summary>
    CutShort,

    /// <summary>The model had no part in it: it stands there to close the answer at the token limit.</summary>
    Placeholder,
}
