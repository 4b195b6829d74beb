using Formwork.Documents;
using Formwork.Documents.Media;

namespace Formwork.Extraction.Answers;

/// <summary>What a model is given of a record in one request: some media, and a stretch of the record's text.</summary>
internal sealed record Part(Range Text, IReadOnlyList<MediaPart> Media);

/// <summary>Chooses the records that a model is shown or played, and not only read.</summary>
internal static class Showing
{
    /// <summary>Null for a file that is read as text, as a picture is by OCR for a model without a projector.</summary>
    public static MediaPart? FileOf(byte[] bytes, string name, int? page, ModelInfo model) =>
        MediaFormats.IsPdf(bytes) ? (model.Pdf == PdfView.Text ? null : new(MediaPart.PdfType, bytes) { Name = name })
        : MediaFormats.TypeOf(name) is not { } type ? null
        : MediaPart.KindOf(type) == MediaKinds.Image && model.Senses is not { Sees: true } ? null
        : new(type, bytes) { Name = name, Page = page };

    /// <summary>A part for each page of a PDF, or for the one page that is the record.</summary>
    public static IEnumerable<Part> Pages(MediaPart pdf, Document document, int? only) =>
        only is { } page
            ? [new Part(0..document.Text.Length, [pdf with { Page = page }])]
            : document.PageStarts.Select(
                (start, index) =>
                    new Part(
                        start..(index + 1 < document.PageStarts.Count ? document.PageStarts[index + 1] : document.Text.Length),
                        [pdf with { Page = index + 1 }]
                    )
            );
}
