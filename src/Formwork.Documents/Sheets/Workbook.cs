using Formwork.Documents.Parsing;
using Formwork.Documents.Tables;
using Formwork.Documents.Writing;
using Formwork.Text;

namespace Formwork.Documents.Sheets;

/// <summary>Reads the sheets of an XLSX, XLS or ODS file as rows, or as one text.</summary>
internal static class Workbook
{
    public const string Kind = "workbook";

    /// <summary>
    /// The rows of the visible sheets that have the sought columns, or of all if none has. A cover or a list of choices
    /// is no table of records.
    /// </summary>
    public static IEnumerable<TableRow> Read(Stream stream, string name, FileKind kind, TableOptions options)
    {
        // The library that reads XLS holds and trusts all of a file, so it runs in a parser's process.
        IReadOnlyList<Sheet>? old = kind == FileKind.OldWorkbook ? ReadApart(stream, name, options.File) : null;
        IEnumerable<Sheet> Sheets(Omissions omissions) =>
            Visible(old ?? Stream(stream, name, kind, omissions), name, omissions);
        IEnumerable<TableRow> Rows(Sheet sheet, TableOptions given) =>
            Grid.Read(
                FileKinds.GuardEach(name, Kind, sheet.FilledDown()),
                number => $"{name}, sheet '{sheet.Name}', row {number}",
                given,
                hasSeparators: false
            );

        (string Name, bool IsSought)[] filled =
        [
            .. Sheets(new Omissions())
                .SelectMany(sheet =>
                    Rows(sheet, options with { Note = _ => { } })
                        .Take(1)
                        .Select(row => (sheet.Name, options.SoughtFields.All(field => row.Find(field) is not null)))
                ),
        ];
        string[] chosen =
        [
            .. filled
                .Where(sheet => sheet.IsSought || !filled.Any(other => other.IsSought))
                .Select(sheet => sheet.Name),
        ];
        if (filled.Length > 1)
        {
            options.Note(
                $"{name}: Of its {filled.Length} sheets with rows, these are read: "
                    + $"{string.Join(", ", chosen.Select(sheet => $"'{sheet}'"))}. "
                    + $"{Setting.TextField} chooses those with a column."
            );
        }

        var omissions = new Omissions();
        foreach (
            TableRow row in Sheets(omissions)
                .Where(sheet => chosen.Contains(sheet.Name))
                .SelectMany(sheet => Rows(sheet, options))
        )
        {
            yield return row;
        }

        omissions.Warnings.ToList().ForEach(warning => options.Warn($"{name}: {warning}"));
    }

    public static Document ReadText(Source source)
    {
        using MemoryStream stream = source.Open();
        var composer = new Composer(source.Name);
        FileKind kind = FileKinds.Of(stream, source.Name);
        IEnumerable<Sheet> sheets =
            kind == FileKind.OldWorkbook
                ? XlsSheets.Read(source)
                : Stream(stream, source.Name, kind, composer.Omissions);
        foreach (Sheet sheet in Visible(sheets, source.Name, composer.Omissions))
        {
            var rows = new List<GridRow>();
            long length = 0;
            foreach (GridRow row in sheet.FilledDown())
            {
                source.Progress();
                rows.Add(row);
                Limits.CheckLength(length += row.Texts.Sum(text => text.Length + 1), source.Name);
            }

            // Columns that are empty all the way down keep nothing in its place.
            int[] columns = [.. rows.SelectMany(row => row.Cells).Select(cell => cell.Column).Distinct().Order()];
            composer.Paragraph();
            composer.Write(rows.Count == 0 ? "" : $"# {sheet.Name}\n\n");
            foreach (GridRow row in rows)
            {
                source.Progress();
                var texts = new List<string>();
                foreach (GridCell cell in row.Cells)
                {
                    texts.AddRange(
                        Enumerable.Repeat("", Math.Max(0, Array.BinarySearch(columns, cell.Column) - texts.Count))
                    );
                    texts.Add(cell.Value.Text);
                }

                composer.Write(TableText.Row(texts));
                composer.Line();
            }
        }

        return composer.ToDocument();
    }

    private static IEnumerable<Sheet> Stream(Stream stream, string name, FileKind kind, Omissions omissions) =>
        kind == FileKind.Workbook ? XlsxSheets.Read(stream, omissions) : OdsSheets.Read(stream, name, omissions);

    private static IEnumerable<Sheet> Visible(IEnumerable<Sheet> sheets, string name, Omissions omissions) =>
        FileKinds
            .GuardEach(name, Kind, sheets)
            .Where(sheet =>
            {
                omissions.Add("hidden sheet", sheet.IsHidden ? 1 : 0);
                return !sheet.IsHidden;
            });

    private static IReadOnlyList<Sheet> ReadApart(Stream stream, string name, ReadOptions options)
    {
        byte[] bytes =
            stream.Length <= Limits.MaxDocumentBytes
                ? FileKinds.Head(stream, Limits.MaxDocumentBytes)
                : throw Limits.TooLarge(name);
        ParserReply reply = ParserPool.Ask(
            new ParserRequest(ParserTask.ReadSheets, new Source(bytes, name, options)),
            CancellationToken.None
        );
        return reply.Fault is null ? reply.Sheets : throw new TextException(reply.Fault);
    }
}
