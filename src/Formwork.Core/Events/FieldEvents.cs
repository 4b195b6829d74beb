namespace Formwork;

/// <summary>
/// How each value of a candidate's answer came about, if the request asked. It comes just before
/// <see cref="CandidateFinished"/>.
/// </summary>
/// <param name="Candidate">The candidate's index.</param>
/// <param name="Fields">
/// Each string, number, boolean, null and empty container, in the order of the answer. A bare enum is one field.
/// </param>
internal sealed record FieldsExplained(int Candidate, IReadOnlyList<FieldNote> Fields) : GenerationEvent;

/// <summary>One value of an answer.</summary>
/// <param name="Pointer">Its JSON Pointer, which is empty for the whole answer.</param>
/// <param name="Confidence">
/// From 0 to 1: the probability of the model's choices within the value, among those that the format allowed.
/// </param>
internal sealed record FieldNote(string Pointer, double Confidence)
{
    /// <summary>Where the input has the value, for a string marked <c>x-quote</c>.</summary>
    public Quote? Quote { get; init; }

    /// <summary>
    /// For a value chosen from a list, the options with probabilities that add up to 1, likeliest first.
    /// </summary>
    public IReadOnlyList<OptionProbability> Options { get; init; } = [];
}

/// <summary>A span of a request's message, in UTF-16 code units.</summary>
/// <param name="Message">The index of the message.</param>
/// <param name="Start">Where the span starts in its text.</param>
/// <param name="End">Where the text goes on after the span.</param>
internal sealed record Quote(int Message, int Start, int End);

/// <summary>An option: a bare enum's value as it stands, or a value of a JSON answer as JSON.</summary>
internal sealed record OptionProbability(string Value, double Probability);
