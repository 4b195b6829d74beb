using System.Globalization;
using System.Text.Json;
using Formwork.Documents;
using Formwork.Formats;

namespace Formwork.Extraction.Answers;

/// <summary>
/// How sure the model was of one value, and where the text has it. Offsets count code points, as Python and SQL do.
/// </summary>
internal sealed record Field(string Pointer, double? Confidence, int? Page, int? Start, int? End)
{
    /// <summary>A longer string is prose, such as a summary, which nobody expects the document to have.</summary>
    private const int MaxFactLength = 100;

    private const int MaxNamed = 8;

    /// <inheritdoc cref="Value.IsUnfounded"/>
    public bool IsUnfounded { get; init; }

    /// <inheritdoc cref="Value.IsEscalated"/>
    public bool IsEscalated { get; init; }

    public static Field[] AllOf(Value answer, Document document)
    {
        int[] secondHalves =
        [
            .. Enumerable.Range(0, document.Text.Length).Where(index => char.IsLowSurrogate(document.Text[index])),
        ];
        int? CodePoints(Index? place) =>
            place?.Value is { } units
                ? units - (Array.BinarySearch(secondHalves, units) is var found && found < 0 ? ~found : found)
                : null;
        return
        [
            .. answer
                .Leaves()
                .Select(field => new Field(
                    field.Pointer,
                    field.Leaf.Confidence,
                    field.Leaf.Span is { } span ? document.PageAt(span.Start.Value) : null,
                    CodePoints(field.Leaf.Span?.Start),
                    CodePoints(field.Leaf.Span?.End)
                )
                {
                    IsUnfounded = field.Leaf.IsUnfounded,
                    IsEscalated = field.Leaf.IsEscalated,
                }),
        ];
    }

    /// <summary>Names the values that were overruled in a list's entries, and those that the document lacks.</summary>
    public static IEnumerable<string?> FindWarnings(Value answer)
    {
        yield return OverruledField.Describe([
            .. answer
                .All()
                .Where(each => each.Value.Overruled is not null)
                .Select(each => new OverruledField(each.Pointer, each.Value.Overruled!.Value)),
        ]);
        string[] unfounded =
        [
            .. answer
                .Leaves()
                .Where(each => each.Leaf.IsUnfounded && each.Leaf.ToJson().Length <= MaxFactLength)
                .Select(each => NameOf(each.Pointer)),
        ];
        string more = unfounded.Length > MaxNamed ? $" and {unfounded.Length - MaxNamed} more" : "";
        yield return unfounded.Length == 0
            ? null
            : $"Not found in the text: {string.Join(", ", unfounded.Take(MaxNamed))}{more}.";
    }

    /// <summary>A pointer as a reader would name the field.</summary>
    public static string NameOf(string pointer) =>
        pointer.Length == 0 ? "value" : string.Join('.', JsonPointer.Steps(pointer));

    /// <summary>An object with a member for each pointer.</summary>
    public static string ToJson(IEnumerable<Field> fields) =>
        $"{{{string.Join(',', fields.Select(field => $"{JsonText.Quote(field.Pointer)}:{field.ToJson()}"))}}}";

    public static Field[] FromJson(string? json)
    {
        static double? Number(JsonProperty field, string name) =>
            field.Value.Member(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : null;
        return
        [
            .. JsonText
                .Parse(json ?? "{}")
                .Members()
                .Select(field => new Field(
                    field.Name,
                    Number(field, "confidence"),
                    (int?)Number(field, "page"),
                    (int?)Number(field, "start"),
                    (int?)Number(field, "end")
                )),
        ];
    }

    private string ToJson()
    {
        (string Name, double? Value)[] members =
        [
            ("confidence", Confidence),
            ("page", Page),
            ("start", Start),
            ("end", End),
        ];
        string?[] written =
        [
            .. members
                .Where(member => member.Value is not null)
                .Select(member =>
                    string.Create(CultureInfo.InvariantCulture, $"\"{member.Name}\":{member.Value:0.####}")
                ),
            IsUnfounded ? "\"found\":false" : null,
            IsEscalated ? "\"escalated\":true" : null,
        ];
        return $"{{{string.Join(',', written.OfType<string>())}}}";
    }
}
