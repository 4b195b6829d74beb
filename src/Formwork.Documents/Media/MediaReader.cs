using Formwork.Documents.Media.Films;
using Formwork.Documents.Parsing;
using Formwork.Text;

namespace Formwork.Documents.Media;

/// <summary>Turns one file into the parts that a model takes. It blocks while other processes do the work.</summary>
/// <param name="file">The file.</param>
/// <param name="name">What an error calls it.</param>
/// <param name="model">The model as its engine describes it.</param>
/// <param name="cancellationToken">Stops the reading.</param>
internal sealed class MediaReader(MediaPart file, string name, ModelInfo model, CancellationToken cancellationToken)
{
    /// <summary>Whether the model itself takes files of this kind, so that a fault is the file's.</summary>
    public bool IsTaken =>
        file.Kind switch
        {
            MediaKinds.Image => model.Senses is { Sees: true },
            MediaKinds.Audio => model.Senses?.SampleRate is not null,
            MediaKinds.Video => model.Senses is not null,
            _ => true,
        };

    private byte[] Bytes =>
        field ??= file.Data.Length <= Limits.MaxDocumentBytes ? file.Data.ToArray() : throw Limits.TooLarge(name);

    private string Refusal => $"The model {model.Name} takes no {file.MimeType} input.";

    /// <exception cref="TextException">It cannot be read, or the model takes nothing of it.</exception>
    public Decoded Read(PdfView view) =>
        (file.Kind, model.Senses) switch
        {
            (MediaKinds.None, _) => ReadPdf(view),
            (MediaKinds.Image, { Sees: true }) => Parse(new(Area(MediaResolution.UltraHigh), Page: file.Page ?? 0)),
            (MediaKinds.Image, _) => ReadByOcr(),
            (MediaKinds.Audio, { SampleRate: { } rate }) => Parse(new(SampleRate: rate)) is { Parts.Count: > 0 } sound
                ? sound
                : ReadFilm(new Senses(Sees: false, rate)),
            (MediaKinds.Video, { } senses) => ReadFilm(senses),
            _ => throw new TextException(
                $"{Refusal} Use a model that {(file.Kind == MediaKinds.Audio ? "hears" : "sees")}, and name its "
                    + $"projector with {Setting.Projector}, or send text in its place."
            ),
        };

    private int Area(MediaResolution usual) => MediaLimits.AreaOf(file.Resolution ?? usual);

    private Decoded Parse(MediaTarget target)
    {
        var source = new Source(Bytes, name, new ReadOptions());
        ParserReply reply = ParserPool.Ask(new(ParserTask.DecodeMedia, source) { Target = target }, cancellationToken);
        return reply.Fault is null ? new(reply.Media, reply.Document.Warnings) : throw new TextException(reply.Fault);
    }

    private Decoded ReadFilm(Senses senses) =>
        new Film(Bytes, name, file.Clip ?? new(), cancellationToken).Decode(senses, Area(MediaResolution.Low));

    private Document ReadText()
    {
        Document document = DocumentReader.Read(Bytes, name, new ReadOptions(), cancellationToken);
        return string.IsNullOrWhiteSpace(document.Text)
            ? throw new TextException($"{name} has no text. Check that it is the right input.")
            : document;
    }

    private Decoded AsText(Document document, params string[] warnings) =>
        new(
            [
                new DocumentPart(
                    file.Name is null ? document.Text : $"File {Path.GetFileName(file.Name)}:\n{document.Text}"
                )
                {
                    Name = file.Name,
                    MediaType = file.MimeType,
                    Content = document.Text,
                },
            ],
            [.. warnings, .. document.Warnings]
        );

    private Decoded ReadByOcr()
    {
        try
        {
            return FileKinds.Of(new MemoryStream(Bytes), name) == FileKind.Text
                ? throw FileKinds.Damaged(name, "picture")
                : AsText(
                    ReadText(),
                    $"The model {model.Name} cannot see, so it is given only the text in the picture."
                );
        }
        catch (TextException fault)
        {
            throw new TextException(
                $"{Refusal} Use a model that sees, and name its projector with {Setting.Projector}. "
                    + $"OCR cannot stand in for one: {fault.Message}"
            );
        }
    }

    private Decoded ReadPdf(PdfView view)
    {
        if (view == PdfView.Text)
        {
            return AsText(ReadText());
        }

        Decoded pages = Parse(new(Area(MediaResolution.Medium), Page: file.Page ?? 0));
        if (file.Page is not null)
        {
            return pages;
        }

        (Document? document, string[] warnings) = (null, []);
        try
        {
            document = view == PdfView.Pages ? null : ReadText();
        }
        catch (TextException fault)
        {
            warnings = [$"Only its pages are shown. {fault.Message}"];
        }

        // What is said of pictures that are left out of the text does not hold for a model that sees them.
        return new(
            [
                .. pages.Parts.SelectMany(
                    (page, index) =>
                        (MessagePart[])
                            [
                                new TextPart($"Page {index + 1}:"),
                                page,
                                .. document?.Page(index + 1).Text is { Length: > 0 } text
                                    ? [new DocumentPart(text)]
                                    : (DocumentPart[])[],
                            ]
                ),
            ],
            [.. warnings, .. (document?.Warnings ?? []).Where(warning => !Pdf.PdfText.IsAboutPictures(warning))]
        );
    }
}
