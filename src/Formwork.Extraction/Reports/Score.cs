using System.Globalization;
using System.Text.Json;
using Formwork.Documents.Tables;
using Formwork.Extraction.Records;
using Formwork.Formats;

namespace Formwork.Extraction.Reports;

/// <summary>
/// How many of a labelled set's values a job got right, by field. Case and outer spaces do not count, nor does the
/// order of a list.
/// </summary>
internal sealed class Score
{
    public OrderedDictionary<string, (long Right, long Count)> Fields { get; } = [];

    /// <param name="records">
    /// Each record's <see cref="Labels"/> with its answer. One with no answer is wrong in every field.
    /// </param>
    public Score(IEnumerable<(string Labels, string? Data)> records)
    {
        foreach ((string labels, string? data) in records)
        {
            JsonElement answer = JsonText.Parse(data ?? "null");
            foreach (JsonProperty label in JsonText.Parse(labels).Members())
            {
                JsonElement expected = label.Value.Text() is ['{' or '[', ..] cell
                    ? Labels.TryParse(cell) ?? label.Value
                    : label.Value;

                // A label is the whole answer, unless it is named as one of the answer's fields.
                JsonElement named = answer
                    .Members()
                    .Where(member => TableRow.AreSameName(member.Name, label.Name))
                    .Select(member => member.Value)
                    .FirstOrDefault();
                bool isWhole =
                    named.ValueKind == JsonValueKind.Undefined
                    && (expected.ValueKind == JsonValueKind.Object || answer.ValueKind != JsonValueKind.Object);
                Add(
                    isWhole && expected.ValueKind == JsonValueKind.Object ? "" : label.Name,
                    expected,
                    isWhole ? answer : named,
                    data is not null
                );
            }
        }
    }

    public (long Right, long Count) Total =>
        (Fields.Values.Sum(score => score.Right), Fields.Values.Sum(score => score.Count));

    // A cell of a CSV file has only text, so 7 is "7", and null is the empty text.
    private static bool AreEqual(JsonElement expected, JsonElement actual) =>
        actual.ValueKind == JsonValueKind.Number
        && Labels.TryParse(expected.Text()) is { ValueKind: JsonValueKind.Number } number
            ? Plain(number) == Plain(actual)
            : Plain(expected) == Plain(actual);

    private static string Plain(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => "",
            JsonValueKind.Number when value.TryGetDecimal(out decimal number) => number.ToString(
                "G29",
                CultureInfo.InvariantCulture
            ),
            JsonValueKind.Array =>
                $"[{string.Join(',', value.Items().Select(item => JsonText.Quote(Plain(item))).Order(StringComparer.Ordinal))}]",
            JsonValueKind.Object =>
                $"{{{string.Join(',', value.Members().Where(member => Plain(member.Value) != "").Select(member => $"{JsonText.Quote(member.Name)}:{JsonText.Quote(Plain(member.Value))}").Order(StringComparer.Ordinal))}}}",
            _ => (value.Text() ?? value.GetRawText()).Trim().ToUpperInvariant(),
        };

    private void Add(string field, JsonElement expected, JsonElement actual, bool isAnswered)
    {
        if (expected.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty member in expected.Members())
            {
                Add(
                    field.Length == 0 ? member.Name : $"{field}.{member.Name}",
                    member.Value,
                    actual.Member(member.Name),
                    isAnswered
                );
            }

            return;
        }

        (long right, long count) = Fields.GetValueOrDefault(field);
        Fields[field] = (right + (isAnswered && AreEqual(expected, actual) ? 1 : 0), count + 1);
    }
}
