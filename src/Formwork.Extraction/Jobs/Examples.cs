using System.Text;
using System.Text.Json;
using Formwork.Constraints;
using Formwork.Documents.Inputs;
using Formwork.Documents.Tables;
using Formwork.Extraction.Records;
using Formwork.Formats;

namespace Formwork.Extraction.Jobs;

/// <summary>Reads worked examples: a table with a text and its right answer in each row.</summary>
internal static class Examples
{
    /// <summary>All of them are in every prompt.</summary>
    private const int MaxCount = 1_000;

    private static readonly string[] AnswerFields = ["expected", "data", "output", "answer"];

    /// <summary>
    /// The examples as turns, each answer checked against the schema and written in its order of keys.
    /// </summary>
    /// <exception cref="ExtractionException">An example is wrong.</exception>
    /// <exception cref="Text.TextException">The file cannot be read.</exception>
    public static IReadOnlyList<Message> Read(string path, JsonFormat format, TableOptions options)
    {
        const string Form = """Give JSON Lines such as {"text": "...", "expected": {...}}.""";
        var file = new InputFile(path, path);
        using Stream stream = file.Open().Stream;
        var grammar = Grammar.FromJsonSchema(
            format.Schema,
            format.GrammarOptions with
            {
                PropertyOrder = PropertyOrder.Any,
            }
        );
        var shape = Shape.Of(format);
        var turns = new List<Message>();
        foreach (TableRow row in TableReader.Read(stream, file.Name, options with { TextFields = [] }) ?? [])
        {
            Cell answer = AnswerFields.Select(row.Find).FirstOrDefault(cell => cell is not null)
                ?? throw new ExtractionException(
                    row.Error ?? $"{row.Place}: This example has no answer under \"expected\". {Form}"
                );
            string text = new RowText(
                options.TextFields.All(field => row.Find(field) is not null) ? options.TextFields : [],
                [answer.Name]
            ).Of(row);

            // In a CSV file an answer is JSON within a string.
            JsonElement value =
                !answer.IsJson
                && !grammar.Accepts(Encoding.UTF8.GetBytes(answer.Json))
                && Labels.TryParse(answer.Text) is { } inner
                    ? inner
                    : JsonText.Parse(answer.Json);
            string json = Write(value, shape);
            Check(json, grammar, row.Place);
            turns.AddRange(
                new Message(Role.User, text) { IsOutsideInput = true },
                new Message(Role.Model, json) { IsOutsideInput = true }
            );
            if (turns.Count > 2 * MaxCount)
            {
                throw new ExtractionException(
                    $"{file.Name} has over {MaxCount} examples, and the model is shown all of them for each "
                        + "record. Keep a few."
                );
            }
        }

        return turns.Count > 0 ? turns : throw new ExtractionException($"{file.Name} has no examples. {Form}");
    }

    // With a space after each comma and colon, as models write JSON by themselves.
    private static string Write(JsonElement value, Shape? shape) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => "{"
                + string.Join(
                    ", ",
                    value
                        .Members()
                        .OrderBy(member => (uint)(shape?.Members.IndexOf(member.Name) ?? 0))
                        .Select(member =>
                            $"{JsonText.Quote(member.Name)}: "
                            + $"{Write(member.Value, shape?.Members.GetValueOrDefault(member.Name))}"
                        )
                )
                + "}",
            JsonValueKind.Array => $"[{string.Join(", ", value.Items().Select(item => Write(item, shape?.Items)))}]",
            _ => JsonText.Write(value),
        };

    private static void Check(string json, Grammar grammar, string place)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(json);
        if (grammar.Accepts(bytes))
        {
            return;
        }

        Matcher matcher = AnyModel.CreateMatcher(grammar);
        int sound = bytes.TakeWhile(next => matcher.TryAccept(next)).Count();
        string before = Encoding.UTF8.GetString(bytes, 0, Math.Min(sound + 1, bytes.Length));
        string ending = matcher.GetEnding(200) is { } rest
            ? $" In place of its last character, the schema would take: {Encoding.UTF8.GetString(rest)}"
            : "";
        throw new ExtractionException(
            $"{place}: This example's answer does not fit the schema, at the end of: {(before.Length > 80 ? "..." + before[^80..] : before)}\n{ending.TrimStart()}".TrimEnd()
        );
    }
}
