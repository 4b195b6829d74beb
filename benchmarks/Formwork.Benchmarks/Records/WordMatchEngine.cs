using System.Text.Json;
using Formwork.Formats;
using Formwork.Grounding;
using Formwork.Schemas;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// The floor, which uses no model: of a field's listed values, the one with the greatest share of its words in the
/// text. Where the text has no word of any, and for a field that lists none, it is null.
/// </summary>
internal sealed class WordMatchEngine : IRecordEngine
{
    public Task<RecordAnswer> AnswerAsync(LabelledTask task, string text)
    {
        HashSet<string> words = [.. Stems(text)];
        ValueSchema schema = AnyModel.Compile(new JsonFormat(task.Schema)).Schema!.Answer;
        IEnumerable<string> members = schema.PropertyNames.Select(name =>
            $"{JsonText.Quote(name)}:{Match(schema.Member(name), words)}"
        );
        string answer = schema.HasType("object") ? $"{{{string.Join(',', members)}}}" : Match(schema, words);
        return Task.FromResult(new RecordAnswer(answer, Tokens: 0, Fields: []));
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static string[] Stems(string text) =>
        [.. English.Keywords(text.Replace('_', ' ')).Select(word => English.Stem(word.Text))];

    private static string Match(ValueSchema field, HashSet<string> words) =>
        field
            .Values.Where(value => value.ValueKind == JsonValueKind.String)
            .Select(value => (Json: value.GetRawText(), Stems: Stems(value.GetString()!)))
            .Where(value => value.Stems.Any(words.Contains))
            .OrderByDescending(value => (double)value.Stems.Count(words.Contains) / value.Stems.Length)
            .ThenByDescending(value => value.Stems.Length)
            .Select(value => value.Json)
            .FirstOrDefault("null");
}
