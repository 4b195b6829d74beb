using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Fields;

/// <summary>A whole value of an answer.</summary>
/// <param name="Step">Its place in its container, or null for the whole answer.</param>
/// <param name="Schema">What the schema says of it, if the scanner was told.</param>
/// <param name="Start">Its first byte.</param>
/// <param name="End">Where the answer goes on after it.</param>
/// <param name="IsLeaf">Whether it is a string, a number, a boolean, null or an empty container.</param>
internal sealed record JsonSpan(JsonStep? Step, ValueSchema? Schema, int Start, int End, bool IsLeaf)
{
    public string Pointer => Step?.Pointer ?? "";

    /// <summary>The leaves of a whole answer, in order.</summary>
    public static List<JsonSpan> LeavesOf(ReadOnlySpan<byte> answer, ValueSchema? schema = null)
    {
        List<JsonSpan> values = [];
        var place = new JsonPlace(schema);
        place.ReadFrom(answer, 0, values);
        place.Finish(answer.Length, values);
        return values.FindAll(value => value.IsLeaf);
    }

    public bool IsNumberIn(ReadOnlySpan<byte> answer) => (char)answer[Start] is '-' or (>= '0' and <= '9');

    /// <summary>A string's text, or null.</summary>
    public string? TextIn(ReadOnlySpan<byte> answer) =>
        answer[Start] == '"' ? JsonText.Unescape(answer[(Start + 1)..(End - 1)]) : null;

    /// <summary>The text of a string that is marked <c>x-quote</c>, or null.</summary>
    public string? QuoteIn(ReadOnlySpan<byte> answer) =>
        Schema?.IsQuote == true && TextIn(answer) is { } text && !Schema.UnquotedTexts.Contains(text) ? text : null;
}
