using System.Text.Json;
using Formwork.Extraction.Passages;
using Formwork.Formats;
using Formwork.Schemas;

namespace Formwork.Extraction.Answers;

/// <summary>A JSON value that can be edited, and whose leaves remember how they came about.</summary>
internal sealed class Value
{
    /// <summary>
    /// A number within bounds this close is a mark that the model gives, and no figure of the document.
    /// </summary>
    private const int WidestScale = 100;

    /// <summary>An object's members, or null.</summary>
    public OrderedDictionary<string, Value>? Members { get; private init; }

    /// <summary>An array's items, or null.</summary>
    public List<Value>? Items { get; private init; }

    /// <summary>The value as the model wrote it.</summary>
    public JsonElement Original { get; private init; }

    public double? Confidence { get; private init; }

    /// <summary>Where the whole document has it, in UTF-16 code units.</summary>
    public Range? Span { get; private init; }

    /// <summary>Whether it is a string or a number that neither the document nor the schema has.</summary>
    public bool IsUnfounded { get; private init; }

    /// <summary>Set if it is not what the model meant to write, and the row's warnings have yet to say so.</summary>
    public OverruleCause? Overruled { get; set; }

    /// <summary>Whether it is a second model's.</summary>
    public bool IsEscalated { get; set; }

    /// <summary>Whether it says nothing.</summary>
    public bool IsBlank =>
        Members?.Values.All(member => member.IsBlank)
        ?? Items?.All(item => item.IsBlank)
        ?? (Original.ValueKind == JsonValueKind.Null || Original.Text()?.Trim() == "");

    public static Value EmptyObject() => new() { Members = [] };

    public static Value ListOf(IEnumerable<Value> items) => new() { Items = [.. items] };

    /// <summary>A value that was taken from a span of the document with no model.</summary>
    public static Value Taken(string json, Range span) => new() { Original = JsonText.Parse(json), Span = span };

    /// <summary>A model's answer.</summary>
    /// <param name="answer">The answer.</param>
    /// <param name="schema">What it fits.</param>
    /// <param name="shown">The text that the model was shown.</param>
    /// <param name="whole">Searches the whole document. Null if the model saw or heard more than its text.</param>
    public static Value Of(Candidate answer, ValueSchema schema, Excerpt shown, ValueFinder? whole)
    {
        var notes = answer.Fields.DistinctBy(note => note.Pointer).ToDictionary(note => note.Pointer);
        ValueFinder finder = whole is not null && shown.Text == shown.Document ? whole : new(shown.Text);
        Value Read(JsonElement value, ValueSchema own, string pointer)
        {
            FieldNote? note = notes.GetValueOrDefault(pointer);
            Range? span = note?.Quote is { } quote ? quote.Start..quote.End : finder.Find(value);
            return new Value
            {
                Original = value,
                Confidence = note?.Confidence,
                Span = span is { } found ? shown.Locate(found) : null,
                IsUnfounded =
                    span is null
                    && whole is not null
                    && IsFree(value, own)
                    && (finder == whole || whole.Find(value) is null),
                Members =
                    value.ValueKind != JsonValueKind.Object
                        ? null
                        : new(
                            value
                                .Members()
                                .Select(member =>
                                    KeyValuePair.Create(
                                        member.Name,
                                        Read(
                                            member.Value,
                                            own.Member(member.Name),
                                            JsonPointer.Append(pointer, member.Name)
                                        )
                                    )
                                )
                        ),
                Items =
                    value.ValueKind != JsonValueKind.Array
                        ? null
                        :
                        [
                            .. value
                                .Items()
                                .Select(
                                    (item, index) => Read(item, own.Item(index), JsonPointer.Append(pointer, index))
                                ),
                        ],
            };
        }

        return Read(JsonText.Parse(answer.Text), schema, "");
    }

    /// <summary>The value that some keys lead to, or null.</summary>
    public Value? At(IEnumerable<string> path) =>
        path.Aggregate((Value?)this, (value, key) => value?.Members?.GetValueOrDefault(key));

    /// <summary>Sets the member that some keys lead to, and gives the whole. The objects on the way are made.</summary>
    public Value With(ReadOnlySpan<string> path, Value value)
    {
        if (path is not [var key, .. var rest])
        {
            return value;
        }

        Members![key] = (Members.GetValueOrDefault(key) ?? EmptyObject()).With(rest, value);
        return this;
    }

    /// <summary>Itself and every value within it.</summary>
    public IEnumerable<(string Pointer, Value Value)> All(string pointer = "") =>
        (
            Members?.SelectMany(member => member.Value.All(JsonPointer.Append(pointer, member.Key)))
            ?? Items?.SelectMany((item, index) => item.All(JsonPointer.Append(pointer, index)))
            ?? []
        ).Prepend((pointer, this));

    /// <summary>Each string, number, boolean, null and empty container.</summary>
    public IEnumerable<(string Pointer, Value Leaf)> Leaves() =>
        All().Where(each => each.Value is { Members: not { Count: > 0 }, Items: not { Count: > 0 } });

    public string ToJson() =>
        Members is not null
            ? $"{{{string.Join(',', Members.Select(member => $"{JsonText.Quote(member.Key)}:{member.Value.ToJson()}"))}}}"
        : Items is not null ? $"[{string.Join(',', Items.Select(item => item.ToJson()))}]"
        : JsonText.Write(Original);

    /// <summary>Whether only the document could have given it, since the schema does not name it.</summary>
    private static bool IsFree(JsonElement value, ValueSchema schema) =>
        (value.ValueKind == JsonValueKind.Number || value.Text()?.Any(char.IsLetterOrDigit) == true)
        && !schema.Values.Any()
        && !(schema.Number("maximum") - schema.Number("minimum") <= WidestScale)
        && !new Guiding.FieldCue("", schema).Placeholders.Contains(value.Text());
}
