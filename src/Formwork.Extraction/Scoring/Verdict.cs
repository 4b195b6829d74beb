namespace Formwork.Extraction.Scoring;

/// <summary>How one value of an answer compares with the expected one.</summary>
/// <param name="Field">Its keys, joined by dots. The rows of a list share their fields.</param>
/// <param name="Pointer">Where the answer has it, or null if the answer has no value there.</param>
/// <param name="Finding">What was found.</param>
internal readonly record struct Verdict(string Field, string? Pointer, Finding Finding);

internal enum Finding
{
    /// <summary>Both have a value, and it is the same.</summary>
    Right,

    /// <summary>Both have a value, and they differ.</summary>
    Wrong,

    /// <summary>A value is expected, and the answer has none.</summary>
    Missed,

    /// <summary>The answer has a value where none is expected.</summary>
    Invented,

    /// <summary>The field is expected to be empty, and is.</summary>
    RightlyEmpty,

    /// <summary>The field is expected to be empty, but its record failed, which earns no credit.</summary>
    Unanswered,
}
