using Formwork.Documents.Html;
using Formwork.Documents.Sheets;
using Formwork.Text;

namespace Formwork.Documents.Tables;

/// <summary>Turns a file that holds many records into its rows.</summary>
internal static class TableReader
{
    /// <summary>The rows of a seekable stream, read as they are asked for, or null if it holds one document.</summary>
    /// <exception cref="TextException">
    /// It cannot be read, or not to its end. A fault in one row is that row's error.
    /// </exception>
    public static IEnumerable<TableRow>? Read(Stream stream, string name, TableOptions options)
    {
        FileKind kind = FileKinds.Of(stream, name);
        if (kind != FileKind.Text)
        {
            return kind is FileKind.Workbook or FileKind.OldWorkbook or FileKind.OpenSpreadsheet
                ? Workbook.Read(stream, name, kind, options)
                : null;
        }

        if (Media.MediaFormats.TypeOf(name) is not null)
        {
            return null;
        }

        string extension = Path.GetExtension(name).ToUpperInvariant();
        bool isJson = extension is ".JSON" or ".JSONL" or ".NDJSON";
        bool isTable = isJson || extension is ".CSV" or ".TSV" or ".TAB" or ".XLS" or ".XLSX";

        // Excel saves a table as .txt, and a pipe has no name at all.
        if (
            !isTable
            && DocumentTypes.Extensions.Contains(extension)
            && !(extension == ".TXT" && options.TextFields.Count > 0)
        )
        {
            return null;
        }

        TextFile file;
        try
        {
            file = TextFile.Open(stream, name, options.File);
        }
        catch (TextException) when (!isTable)
        {
            // As a document it may declare its own encoding. If not, it fails in the same words.
            return null;
        }

        bool startsAsJson = JsonRows.StartsAsJson(file.Head);
        IEnumerable<TableRow>? rows =
            HtmlEncoding.StartsAsHtml(file.Head) ? null
            : startsAsJson ? JsonRows.Read(file, options)
            : CsvRows.HasHeader(file, options) ? CsvRows.Read(file, options)
            : isJson ? JsonRows.Read(file, options)
            : isTable ? CsvRows.Read(file, options)
            : null;
        if (rows is not null && file.Guessed is { } guessed)
        {
            options.Warn($"{name}: {WesternCodePages.Warning(guessed, options.File)}");
        }

        return rows;
    }
}
