using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Extraction.Answers;

/// <summary>A JSON value that can be edited, and whose leaves remember how they came about.</summary>
internal sealed class Value
{
    /// <summary>An object's members, or null.</summary>
    public OrderedDictionary<string, Value>? Members { get; private init; }

    /// <summary>An array's items, or null.</summary>
    public List<Value>? Items { get; private init; }

    /// <summary>The value as the model wrote it.</summary>
    public JsonElement Original { get; private init; }

    public double? Confidence { get; private init; }

    /// <summary>Where the whole document has it, in UTF-16 code units.</summary>
    public Range? Span { get; private init; }

    /// <summary>Whether it says nothing.</summary>
    public bool IsBlank =>
        Members?.Values.All(member => member.IsBlank)
        ?? Items?.All(item => item.IsBlank)
        ?? (Original.ValueKind == JsonValueKind.Null || Original.Text()?.Trim() == "");

    /// <summary>The answer to one part of a document.</summary>
    public static Value Of(Candidate answer, string text, Range part)
    {
        var notes = answer.Fields.DistinctBy(note => note.Pointer).ToDictionary(note => note.Pointer);
        var finder = new ValueFinder(text, part);
        Value Read(JsonElement value, string pointer)
        {
            FieldNote? note = notes.GetValueOrDefault(pointer);
            return new Value
            {
                Original = value,
                Confidence = note?.Confidence,
                Span = note?.Quote is { } quote
                    ? (part.Start.Value + quote.Start)..(part.Start.Value + quote.End)
                    : finder.Find(value),
                Members =
                    value.ValueKind != JsonValueKind.Object
                        ? null
                        : new(
                            value
                                .Members()
                                .Select(member =>
                                    KeyValuePair.Create(
                                        member.Name,
                                        Read(member.Value, JsonPointer.Append(pointer, member.Name))
                                    )
                                )
                        ),
                Items =
                    value.ValueKind != JsonValueKind.Array
                        ? null
                        : [.. value.Items().Select((item, index) => Read(item, JsonPointer.Append(pointer, index)))],
            };
        }

        return Read(JsonText.Parse(answer.Text), "");
    }

    /// <summary>Each string, number, boolean, null and empty container.</summary>
    public IEnumerable<(string Pointer, Value Leaf)> Leaves(string pointer = "") =>
        Members is { Count: > 0 }
            ? Members.SelectMany(member => member.Value.Leaves(JsonPointer.Append(pointer, member.Key)))
        : Items is { Count: > 0 } ? Items.SelectMany((item, index) => item.Leaves(JsonPointer.Append(pointer, index)))
        : [(pointer, this)];

    public string ToJson() =>
        Members is not null
            ? $"{{{string.Join(',', Members.Select(member => $"{JsonText.Quote(member.Key)}:{member.Value.ToJson()}"))}}}"
        : Items is not null ? $"[{string.Join(',', Items.Select(item => item.ToJson()))}]"
        : JsonText.Write(Original);
}
