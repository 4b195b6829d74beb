using System.Text.Json;

namespace Formwork.Benchmarks.Records;

/// <summary>
/// A folder with <c>instruction.txt</c>, <c>schema.json</c> and <c>records.jsonl</c>, whose lines have a text and the
/// expected answer.
/// </summary>
internal sealed record LabelledTask(string Name, string Instruction, string Schema, IReadOnlyList<LabelledText> Records)
{
    public static LabelledTask Read(string folder, int skip, int count) =>
        new(
            Path.GetFileName(Path.TrimEndingDirectorySeparator(folder)),
            File.ReadAllText(Path.Combine(folder, "instruction.txt")).Trim(),
            File.ReadAllText(Path.Combine(folder, "schema.json")),
            [
                .. File.ReadLines(Path.Combine(folder, "records.jsonl"))
                    .Skip(skip)
                    .Take(count)
                    .Select(line => JsonElement.Parse(line))
                    .Select(line => new LabelledText(
                        line.GetProperty("text").GetString()!,
                        line.GetProperty("expected")
                    )),
            ]
        );
}

internal sealed record LabelledText(string Text, JsonElement Expected)
{
    /// <summary>
    /// For each expected field, whether an answer has it, ignoring case and outer spaces. An answer that is not JSON
    /// has none.
    /// </summary>
    public IEnumerable<(string Pointer, bool IsRight)> Judge(string answer)
    {
        JsonElement given = Formats.JsonText.TryParse(answer) ?? default;
        return Expected.ValueKind != JsonValueKind.Object
            ? [("", AreSame(Expected, given))]
            : Expected
                .EnumerateObject()
                .Select(field => ("/" + field.Name, AreSame(field.Value, Formats.JsonText.Member(given, field.Name))));
    }

    private static bool AreSame(JsonElement left, JsonElement right) =>
        left.ValueKind == right.ValueKind
        && left.ToString().Trim().Equals(right.ToString().Trim(), StringComparison.OrdinalIgnoreCase);
}
