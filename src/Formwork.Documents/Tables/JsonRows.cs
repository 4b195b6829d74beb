using System.Text.Json;
using System.Text.RegularExpressions;
using Formwork.Formats;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>Reads JSON Lines, a JSON list, or objects that follow each other.</summary>
internal static partial class JsonRows
{
    private static readonly JsonSerializerOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    public static bool StartsAsJson(string head) =>
        AfterComments(head).AsSpan() is ['{' or '[', .. var rest]
        && rest.TrimStart() is ['"' or '{' or '}' or ']' or '/', ..];

    public static bool StartsAsList(string head) => AfterComments(head).StartsWith('[');

    public static IEnumerable<TableRow> Read(TextFile file, TableOptions options)
    {
        // Only by lines can the reading go on after a fault. A value that spans lines indents those within it.
        string[] lines =
        [
            .. AfterComments(file.Head).Split('\n').Where(line => !string.IsNullOrWhiteSpace(line)).Take(3),
        ];
        bool isList = StartsAsList(file.Head);
        bool isLines =
            !isList
            && lines.Length > 1
            && lines[0].Trim().Length > 1
            && (IsWhole(lines[0]) || lines.Skip(1).Any(line => line.StartsWith('{') && IsWhole(line)));
        return isLines ? ReadLines(file) : ReadValues(file, isList, options);
    }

    private static string AfterComments(string text) => text[Comments().Match(text).Length..];

    private static bool IsWhole(string line) => ParseLine(line, "").Error is null;

    private static IEnumerable<TableRow> ReadLines(TextFile file)
    {
        using TextReader reader = file.Read();
        for (long number = 1; reader.ReadLine()?.Trim('\uFEFF', '\u001A') is { } line; number++)
        {
            if (AfterComments(line).Length > 0)
            {
                yield return ParseLine(line, $"{file.Name}:{number}");
            }
        }
    }

    private static TableRow ParseLine(string line, string place)
    {
        try
        {
            return ToRow(JsonSerializer.Deserialize<JsonElement>(line.AsSpan().Trim().TrimEnd(','), Lenient), place);
        }
        catch (JsonException)
        {
            return new TableRow(place, [], Invalid(place));
        }
    }

    private static IEnumerable<TableRow> ReadValues(TextFile file, bool isList, TableOptions options)
    {
        using Stream utf8 = file.ReadUtf8();
        using IEnumerator<JsonElement> values = JsonSerializer
            .DeserializeAsyncEnumerable<JsonElement>(utf8, topLevelValues: !isList, Lenient)
            .ToBlockingEnumerable()
            .GetEnumerator();
        long number = 0;
        while (Next(values, file.Name))
        {
            foreach (
                JsonElement item in (number == 0 && !isList ? Unwrap(values.Current, options) : null)
                    ?? [values.Current]
            )
            {
                yield return ToRow(item, $"{file.Name}, item {++number}");
            }
        }
    }

    private static bool Next(IEnumerator<JsonElement> values, string name)
    {
        try
        {
            return values.MoveNext();
        }
        catch (JsonException fault)
        {
            throw new TextException($"{Invalid($"{name}:{fault.LineNumber + 1}")} The rest of the file is not read.");
        }
    }

    // An API's export has its records in a member. An invoice has a list too, but that is a part of the record.
    private static IEnumerable<JsonElement>? Unwrap(JsonElement value, TableOptions options)
    {
        bool HasText(JsonElement item) => options.IsHeader(item.Members().Select(member => member.Name));
        return
            !HasText(value)
            && value
                .Members()
                .Where(member =>
                    member.Value.Items().FirstOrDefault() is { ValueKind: JsonValueKind.Object } first
                    && (HasText(first) || value.GetPropertyCount() == 1)
                )
                .ToArray()
                is [var list]
            ? list.Value.Items()
            : null;
    }

    private static TableRow ToRow(JsonElement value, string place)
    {
        static Cell ToCell(string name, JsonElement value) =>
            value.Text() is { } text ? new Cell(name, text) : new Cell(name, JsonText.Write(value), IsJson: true);
        try
        {
            return new TableRow(
                place,
                value.ValueKind == JsonValueKind.Object
                    ? [.. value.Members().Select(member => ToCell(member.Name, member.Value))]
                    : [ToCell(TableRow.DefaultTextField, value)]
            );
        }
        catch (InvalidOperationException)
        {
            return new TableRow(
                place,
                [],
                $"{place}: A string has half of a surrogate pair, as when a text is cut within an emoji. "
                    + "Remove that escape."
            );
        }
    }

    private static string Invalid(string place) =>
        $"{place}: This is not valid JSON. Look for a missing quote, comma or bracket, or a file that was cut short.";

    [GeneratedRegex(@"\A(?>\s+|//[^\n]*|/\*[\s\S]*?\*/)*")]
    private static partial Regex Comments();
}
