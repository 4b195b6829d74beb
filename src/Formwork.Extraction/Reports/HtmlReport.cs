using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using Formwork.Extraction.Answers;
using Formwork.Extraction.Outputs;
using Formwork.Formats;

namespace Formwork.Extraction.Reports;

/// <summary>
/// One page that shows each record beside its text, the least confident first. It has no script, and loads nothing.
/// </summary>
internal static class HtmlReport
{
    /// <summary>More than anybody reviews by eye, and few enough for a browser.</summary>
    private const int MaxRecords = 500;

    private const int MaxErrors = 200;

    /// <summary>Of a longer text only the surroundings of its values are shown.</summary>
    private const int MaxWholeText = 20_000;

    private const int Surroundings = 600;

    private const string Opening = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="generator" content="Formwork report
        """;

    /// <summary>Whether a file is a report, and so may be replaced, and is no input.</summary>
    public static bool IsIn(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return false;
        }

        using var reader = new StreamReader(path);
        char[] start = new char[Opening.Length];
        return start.AsSpan(0, reader.ReadBlock(start)).SequenceEqual(Opening);
    }

    public static string Write(Ledger ledger, string title)
    {
        long errors = ledger.Database.Number("SELECT count(error) FROM formwork_rows");
        long records = ledger.Count - errors;
        using var style = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        var page = new StringBuilder(
            $"""
            {Opening} 1">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>{style.ReadToEnd()}</style>
            <h1>{Escape(title)}</h1>
            <p class="summary">{Count(records, "record")} and {Count(errors, "error")}, by {Escape(
                ledger.Stamp!.Settings["model"]
            )}.
            {(
                records > MaxRecords
                    ? $"These are the {MaxRecords} least confident."
                    : "The least confident come first."
            )} A value links to its place in the text.</p>

            """
        );
        if (errors > 0)
        {
            page.Append(
                    CultureInfo.InvariantCulture,
                    $"<details class=\"errors\" open><summary>{(errors > MaxErrors ? $"The first {MaxErrors} errors" : "Errors")}</summary><ul>\n"
                )
                .AppendJoin(
                    "",
                    ledger
                        .Read($"WHERE error IS NOT NULL ORDER BY row_id LIMIT {MaxErrors}")
                        .Select(row => $"<li>{Escape(row.PlacedError!)}</li>\n")
                )
                .Append("</ul></details>\n");
        }

        const string Least = "(SELECT min(value ->> 'confidence') FROM json_each(fields))";
        foreach (
            (int number, Row row) in ledger
                .Read(
                    "WHERE row_id IN (SELECT row_id FROM formwork_rows WHERE data IS NOT NULL ORDER BY "
                        + $"{Least}, row_id LIMIT {MaxRecords}) ORDER BY {Least}, row_id"
                )
                .Index()
        )
        {
            AppendRecord(page, row, $"r{number}");
        }

        return page.Append("</html>\n").ToString();
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    private static string Heading(Row row) =>
        Escape(row.Id == JsonText.Quote(row.Source) ? row.Source : $"{row.Source}, id {row.Id}");

    private static string Level(double? confidence) =>
        confidence switch
        {
            null => "unknown",
            < 0.5 => "low",
            < 0.8 => "middle",
            _ => "high",
        };

    private static string Badge(double? confidence) =>
        confidence is null
            ? ""
            : string.Create(
                CultureInfo.InvariantCulture,
                $"<span class=\"badge {Level(confidence)}\">{Math.Floor(confidence.Value * 100)}%</span>"
            );

    private static void AppendRecord(StringBuilder page, Row row, string anchor)
    {
        Field[] fields = Field.FromJson(row.Fields);
        JsonElement data = JsonText.Parse(row.Data!);
        page.Append(
                CultureInfo.InvariantCulture,
                $"<article><h2>{Heading(row)} {Badge(fields.Min(field => field.Confidence))}</h2>\n"
            )
            .AppendJoin("", row.Warnings.Select(warning => $"<p class=\"warning\">{Escape(warning)}</p>\n"))
            .Append("<div class=\"sides\"><table>\n");
        foreach (Field field in fields)
        {
            JsonElement value = JsonPointer.Follow(data, field.Pointer);
            string shown = value.Text() is { } text ? Escape(text) : $"<code>{Escape(JsonText.Write(value))}</code>";
            string cell =
                field.Start is not null
                    ? "<a "
                        + $"href=\"#{anchor}-{field.Start}\">{shown}</a>{(field.Page is null ? "" : $" <small>page {field.Page}</small>")}"
                : value.ValueKind is JsonValueKind.String or JsonValueKind.Number
                    ? $"{shown} <small>not found in the text</small>"
                : shown;
            page.Append(
                CultureInfo.InvariantCulture,
                $"<tr><th>{Escape(Field.NameOf(field.Pointer))}</th><td dir=\"auto\">{cell}</td><td>{Badge(field.Confidence)}</td></tr>\n"
            );
        }

        page.Append("</table>\n<div class=\"text\" dir=\"auto\" tabindex=\"0\">");
        AppendText(
            page,
            [.. (row.Text ?? "").EnumerateRunes()],
            [.. fields.Where(field => field.Start < field.End)],
            anchor
        );
        page.Append("</div></div></article>\n");
    }

    // Values may overlap, so the text is cut wherever one starts or ends.
    private static void AppendText(StringBuilder page, Rune[] text, Field[] found, string anchor)
    {
        string Slice(int start, int end) => Escape(string.Concat(text[start..end]));
        int[] cuts =
        [
            .. found
                .SelectMany(field => new[] { field.Start!.Value, field.End!.Value })
                .Append(0)
                .Append(text.Length)
                .Where(cut => cut <= text.Length)
                .Distinct()
                .Order(),
        ];
        foreach ((int start, int end) in cuts.Zip(cuts.Skip(1)))
        {
            Field[] here = [.. found.Where(field => field.Start <= start && end <= field.End)];
            page.Append(
                here.Length > 0
                    ? $"<mark id=\"{anchor}-{start}\" class=\"{Level(here.Min(field => field.Confidence))}\" "
                        + $"title=\"{Escape(string.Join(", ", here.Select(field => Field.NameOf(field.Pointer))))}\">{Slice(start, end)}</mark>"
                : text.Length > MaxWholeText && end - start > 3 * Surroundings
                    ? $"{Slice(start, start + Surroundings)}<small "
                        + $"class=\"gap\">{Count(end - start - (2 * Surroundings), "character")} not "
                        + $"shown</small>{Slice(end - Surroundings, end)}"
                : Slice(start, end)
            );
        }
    }
}
