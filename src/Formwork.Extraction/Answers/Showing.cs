using Formwork.Documents;
using Formwork.Documents.Inputs;
using Formwork.Documents.Media;
using Formwork.Documents.Pdf;
using Formwork.Extraction.Records;
using Formwork.Text;

namespace Formwork.Extraction.Answers;

/// <summary>What a model is given of a record in one request: some media, and a stretch of the record's text.</summary>
internal sealed record Part(Range Text, params IReadOnlyList<MediaPart> Media);

/// <summary>Divides the records that a model is shown or played, and does not only read.</summary>
internal sealed class Showing(ModelInfo model, RecordReader reader, PartSplitter splitter)
{
    /// <summary>Null for a record that is read as text, as a picture is by OCR for a model without a projector.</summary>
    /// <exception cref="TextException">Its file cannot be read.</exception>
    public MediaPart? FileOf(Record record)
    {
        string? type =
            model.Pdf != PdfView.Text && record.Source.EndsWith(".pdf", StringComparison.OrdinalIgnoreCase)
                ? MediaPart.PdfType
                : MediaFormats.TypeOf(record.Source);
        bool isForOcr = MediaPart.KindOf(type) == MediaKinds.Image && model.Senses is not { Sees: true };
        if (type is null || isForOcr || record.Text is not null || record.Error is not null)
        {
            return null;
        }

        byte[] bytes = record.Bytes ?? new InputFile(record.Source, "").ReadBytes();
        return type == MediaPart.PdfType && !MediaFormats.IsPdf(bytes)
            ? null
            : new MediaPart(type, bytes) { Name = record.Source, Page = record.Page };
    }

    /// <summary>A PDF goes in as many runs of pages as the context needs. Any other file goes whole.</summary>
    public async Task<(Document Document, IReadOnlyList<Part> Parts)> SplitAsync(
        Record record,
        MediaPart file,
        CancellationToken cancellationToken
    )
    {
        if (file.Kind != MediaKinds.None)
        {
            return (new Document(null, ""), [new Part(0..0, file)]);
        }

        Document document = await ReadAsync(record, file, cancellationToken).ConfigureAwait(false);
        int[] starts = [.. document.PageStarts, document.Text.Length];
        Part[] pages = file.Page is not null
            ? [new Part(0..document.Text.Length, file)]
            :
            [
                .. Enumerable
                    .Range(1, starts.Length - 1)
                    .Select(page => new Part(starts[page - 1]..starts[page], file with { Page = page })),
            ];
        if (await splitter.JoinAsync(document.Text, pages, cancellationToken).ConfigureAwait(false) is [_, ..] parts)
        {
            return (
                document with
                {
                    Warnings = [.. document.Warnings.Where(text => !PdfText.IsAboutPictures(text))],
                },
                parts
            );
        }

        return model.Pdf == PdfView.Auto && !string.IsNullOrWhiteSpace(document.Text)
            ? (
                document with
                {
                    Warnings = [.. document.Warnings, "Its pages are not shown, since one would not fit the context."],
                },
                await splitter.SplitAsync(document.Text, cancellationToken).ConfigureAwait(false)
            )
            : throw new TextException(
                $"A page of {record.Source} does not fit the context. Raise it with {Setting.ContextSize}."
            );
    }

    private async Task<Document> ReadAsync(Record record, MediaPart file, CancellationToken cancellationToken)
    {
        string[] warnings = [];
        try
        {
            if (model.Pdf != PdfView.Pages)
            {
                return await reader.ReadAsync(record, cancellationToken).ConfigureAwait(false);
            }
        }
        catch (TextException fault)
        {
            warnings = [$"Only its pages are shown. {fault.Message}"];
        }

        int pages = file.Page
            ?? DocumentReader.CountPages(file.Data.ToArray(), record.Source, new(), cancellationToken);
        return Document.OfPages(Enumerable.Repeat("", pages)) with { Warnings = warnings };
    }
}
