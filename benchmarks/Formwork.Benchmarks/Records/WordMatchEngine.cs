using System.Text.Json;
using Formwork.Formats;
using Formwork.Grounding;
using Formwork.Schemas;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// A floor that uses no model: of a field's listed values, the one with the greatest share of its words in the text.
/// Where the text has no word of any, and for a field that lists none, it is null. A list has one such row.
/// </summary>
internal sealed class WordMatchEngine : IRecordEngine
{
    /// <summary>A schema may refer to itself.</summary>
    private const int MaxDepth = 6;

    public string Name => "listed values matched";

    public async Task<Pass> AnswerAsync(LabelledTask task, TimeSpan limit)
    {
        ValueSchema schema = AnyModel.Compile(new JsonFormat(task.Schema)).Schema!.Answer;

        // Reading a scan is slow, and in vain where the schema lists no values.
        bool listsValues = Answer(schema, _ => true, MaxDepth) is not null;
        List<RecordAnswer> answers = [];
        foreach (LabelledRecord record in task.Records)
        {
            HashSet<string> words = listsValues ? [.. Stems((await record.ReadAsync()).Text)] : [];
            answers.Add(new(JsonText.Parse(Answer(schema, words.Contains, MaxDepth) ?? "null")));
        }

        return new Pass(answers);
    }

    private static string[] Stems(string text) =>
        [.. English.Keywords(text.Replace('_', ' ')).Select(word => English.Stem(word.Text))];

    private static string? Answer(ValueSchema schema, Func<string, bool> isInText, int depth)
    {
        if (depth > 0 && schema.PropertyNames is [_, ..] names)
        {
            string[] members =
            [
                .. names
                    .Select(name => (Name: name, Value: Answer(schema.Member(name), isInText, depth - 1)))
                    .Where(member => member.Value is not null)
                    .Select(member => $"{JsonText.Quote(member.Name)}:{member.Value}"),
            ];
            return members.Length > 0 ? $"{{{string.Join(',', members)}}}" : null;
        }

        return depth > 0 && schema.HasType("array") && Answer(schema.Item(0), isInText, depth - 1) is { } row
            ? $"[{row}]"
            : Match(schema, isInText);
    }

    private static string? Match(ValueSchema field, Func<string, bool> isInText) =>
        field
            .Values.Where(value => value.ValueKind == JsonValueKind.String)
            .Select(value => (Json: value.GetRawText(), Stems: Stems(value.GetString()!)))
            .Where(value => value.Stems.Any(isInText))
            .OrderByDescending(value => (double)value.Stems.Count(isInText) / value.Stems.Length)
            .ThenByDescending(value => value.Stems.Length)
            .Select(value => value.Json)
            .FirstOrDefault();
}
