using Microsoft.Extensions.AI;

namespace Formwork;

/// <summary>A generated value, and how it came about.</summary>
public sealed class Explanation<T>
{
    internal Explanation(T value, IReadOnlyDictionary<string, FieldExplanation> fields, ChatResponse response) =>
        (Value, Fields, Response) = (value, fields, response);

    /// <summary>The value.</summary>
    public T Value { get; }

    /// <summary>
    /// Each plain value and empty container by its JSON Pointer, such as <c>/skills/0</c>, in the answer's order.
    /// </summary>
    public IReadOnlyDictionary<string, FieldExplanation> Fields { get; }

    /// <summary>
    /// The JSON, the thought, the citations, the token counts, and whether the answer was closed at the token limit.
    /// </summary>
    public ChatResponse Response { get; }

    /// <summary>The values and lists that are not what the model meant to write.</summary>
    public IReadOnlyList<OverruledValue> Overruled =>
        Response.AdditionalProperties?.GetValueOrDefault(Library.Chat.UpdateWriter.OverruledKey) as OverruledValue[]
        ?? [];
}

/// <summary>How one value of an answer came about.</summary>
public sealed class FieldExplanation
{
    internal FieldExplanation(FieldNote note, (int Message, Range Range)? quote)
    {
        Confidence = note.Confidence;
        Options = new OrderedDictionary<string, double>(
            note.Options.DistinctBy(option => option.Value)
                .Select(option => KeyValuePair.Create(option.Value, option.Probability))
        );
        Quote = quote;
    }

    /// <summary>
    /// From 0 to 1: the probability of the model's choices within the value, among those that the schema allowed.
    /// </summary>
    public double Confidence { get; }

    /// <summary>
    /// For a value chosen from a list, each option as JSON with its probability, likeliest first. Otherwise empty.
    /// </summary>
    public IReadOnlyDictionary<string, double> Options { get; }

    /// <summary>
    /// For a string marked <see cref="QuoteAttribute"/>, the index of the prompt's message that has it, and its place
    /// in that message's <see cref="ChatMessage.Text"/>. Null for any other value, and for a quote from an attached
    /// file.
    /// </summary>
    public (int Message, Range Range)? Quote { get; }
}
