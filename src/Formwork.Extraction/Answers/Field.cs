using System.Globalization;
using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Extraction.Answers;

/// <summary>
/// How sure the model was of one value, and where the text has it. Offsets count code points, as Python and SQL do.
/// </summary>
internal sealed record Field(string Pointer, double? Confidence, int? Page, int? Start, int? End)
{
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
        return $"{{{string.Join(',', members.Where(member => member.Value is not null).Select(member => string.Create(CultureInfo.InvariantCulture, $"\"{member.Name}\":{member.Value:0.####}")))}}}";
    }
}
