using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// A floor that reads nothing: each field's commonest value, or null, in the records that are not scored. Where all are
/// scored, it is taken from all but the record itself.
/// </summary>
internal sealed class CommonestEngine : IRecordEngine
{
    public string Name => "commonest value";

    public Task<Pass> AnswerAsync(LabelledTask task, TimeSpan limit)
    {
        RecordAnswer Answer(LabelledRecord record)
        {
            IEnumerable<LabelledRecord> others =
                task.Unscored.Count > 0 ? task.Unscored : task.All.Where(other => other.Id != record.Id);
            return new(JsonText.Parse(Commonest([.. others.Select(other => other.Expected)], rank: 0)));
        }

        return Task.FromResult(new Pass([.. task.Records.Select(Answer)]));
    }

    // A list has as many rows as the median one. Its single values are the commonest, the next commonest and so on.
    private static string Commonest(JsonElement[] values, int rank)
    {
        if (values.Any(value => value.ValueKind == JsonValueKind.Object))
        {
            IEnumerable<string> members = values
                .SelectMany(JsonText.Members)
                .Select(member => member.Name)
                .Distinct()
                .Select(name =>
                    $"{JsonText.Quote(name)}:{Commonest([.. values.Select(value => value.Member(name))], rank: 0)}"
                );
            return $"{{{string.Join(',', members)}}}";
        }

        if (values.Any(value => value.ValueKind == JsonValueKind.Array))
        {
            int count = values.Select(value => value.Items().Count()).Order().ElementAt((values.Length - 1) / 2);
            JsonElement[] rows = [.. values.SelectMany(JsonText.Items)];
            return $"[{string.Join(',', Enumerable.Range(0, count).Select(row => Commonest(rows, row)))}]";
        }

        return values
            .CountBy(value => value.ValueKind == JsonValueKind.Undefined ? "null" : JsonText.Write(value))
            .OrderByDescending(value => value.Value)
            .ElementAtOrDefault(rank)
            .Key
            ?? "null";
    }
}
