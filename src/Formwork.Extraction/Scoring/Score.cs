using System.Text.Json;
using Formwork.Documents.Tables;
using Formwork.Extraction.Records;
using Formwork.Formats;

namespace Formwork.Extraction.Scoring;

/// <summary>What a job got right, wrong, missed and invented in a labelled set, by field and in total.</summary>
internal sealed class Score
{
    /// <summary>An answer that is a single value, or a list of them, may have the empty name.</summary>
    public OrderedDictionary<string, Tally> Fields { get; } = [];

    public Tally Total { get; private set; }

    /// <summary>Scores rows of tables.</summary>
    /// <param name="records">Each record's <see cref="Labels"/> with its answer, which is null where it failed.</param>
    public static Score OfLabelled(IEnumerable<(string Labels, string? Data)> records)
    {
        var score = new Score();
        foreach ((string labels, string? data) in records)
        {
            JsonElement? answer = data is null ? null : JsonText.Parse(data);
            foreach (JsonProperty label in JsonText.Parse(labels).Members())
            {
                score.Add(Compare(label, answer));
            }
        }

        return score;
    }

    public void Add(IEnumerable<Verdict> verdicts)
    {
        foreach (Verdict verdict in verdicts)
        {
            Fields[verdict.Field] = Fields.GetValueOrDefault(verdict.Field).With(verdict.Finding);
            Total = Total.With(verdict.Finding);
        }
    }

    private static IReadOnlyList<Verdict> Compare(JsonProperty label, JsonElement? answer)
    {
        JsonElement expected = label.Value.Text() is ['{' or '[', ..] cell
            ? Labels.TryParse(cell) ?? label.Value
            : label.Value;

        // A label is the whole answer, unless it is named as one of the answer's fields.
        JsonElement named = (answer ?? default)
            .Members()
            .Where(member => TableRow.AreSameName(member.Name, label.Name))
            .Select(member => member.Value)
            .FirstOrDefault();
        bool isObject = expected.ValueKind == JsonValueKind.Object;
        bool isWhole =
            named.ValueKind == JsonValueKind.Undefined && (isObject || answer?.ValueKind != JsonValueKind.Object);
        return Judge.Compare(expected, isWhole ? answer : named, isWhole && isObject ? "" : label.Name);
    }
}
