using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// CSV by RFC 4180, with the byte-order mark that tells Excel that it is UTF-8. A list is JSON within its cell. Plain
/// CSV has neither that mark nor the guard against formulas.
/// </summary>
internal sealed class CsvLines : ILineFormat
{
    /// <summary>Semicolons and tabs too, since Excel splits at them in some countries.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private static readonly string[] Explanations = ["confidence", "page", "start", "end"];

    private readonly Column[] _columns;
    private readonly string[] _carried;
    private readonly bool _explains;
    private readonly bool _isPlain;

    public CsvLines(JobStamp stamp)
    {
        (_columns, _carried, _explains, _isPlain) = (
            [.. Column.Of(stamp.Shape)],
            stamp.CarriedFields,
            stamp.Explains,
            stamp.IsPlainCsv
        );
        HashSet<string> taken = ["SOURCE", "ID", "ERROR", "WARNINGS"];
        string[] names = [.. _columns.Select(column => Column.Claim(column.Name, taken))];
        string[] header =
        [
            "source",
            "id",
            .. _carried.Select(name => Column.Claim(name, taken, prefix: Column.CarriedPrefix)),
            .. names,
            "error",
            "warnings",
            .. _explains
                ? names.SelectMany(name => Explanations.Select(part => Column.Claim($"{name}_{part}", taken)))
                : [],
        ];
        Header = $"{(_isPlain ? "" : "\uFEFF")}{string.Join(',', header.Select(Text))}\r\n";
    }

    public string Header { get; }

    public string Write(Row row)
    {
        JsonElement data = JsonText.Parse(row.Data ?? "null");
        JsonElement carried = row.Carried is null ? default : JsonText.Parse(row.Carried);
        Field[] fields = Field.FromJson(row.Fields);
        string[] cells =
        [
            Text(row.Source),
            Cell(JsonText.Parse(row.Id)),
            .. _carried.Select(name => Cell(carried.Member(name))),
            .. _columns.Select(column => Cell(column.In(data))),
            Text(row.Error ?? ""),
            Text(string.Join(' ', row.Warnings)),
            .. _explains ? _columns.SelectMany(column => Explain(column.Pointer, fields)) : [],
        ];
        return $"{string.Join(',', cells)}\r\n";
    }

    // A list is as sure as the least sure of its items, and has no one place.
    private static IEnumerable<string> Explain(string pointer, Field[] fields)
    {
        Field? own = fields.FirstOrDefault(field => field.Pointer == pointer);
        double?[] numbers =
        [
            fields.Where(field => JsonPointer.IsWithin(field.Pointer, pointer)).Min(field => field.Confidence),
            own?.Page,
            own?.Start,
            own?.End,
        ];
        return numbers.Select(number => number?.ToString("0.####", CultureInfo.InvariantCulture) ?? "");
    }

    private string Cell(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Undefined or JsonValueKind.Null => "",
            JsonValueKind.Number => value.GetRawText(),
            _ => Text(value.Text() ?? JsonText.Write(value)),
        };

    // An apostrophe keeps a spreadsheet from running a text as a formula.
    private string Text(string text)
    {
        bool mayRun =
            text is ['\t' or '\r', ..]
            || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
        text = mayRun && !_isPlain ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
