using Formwork.Documents.Media;
using Formwork.Server.Wire;

namespace Formwork.Server.Files;

// Images, sounds and films are passed on as they are, since what becomes of them depends on the model.
internal sealed partial class Attachments
{
    /// <summary>Whether some model is shown a PDF's pages, so that a PDF is passed on too.</summary>
    public bool ShowsPages { get; init; }

    /// <summary>An inline or uploaded file as its text, or as media.</summary>
    public MessagePart Read(WireValue data, WireValue uri, WireValue mimeType)
    {
        if (data.IsPresent)
        {
            return MediaTypes.MediaType(mimeType.Text()) is { } inline
                ? Show(inline, data.Base64(), data)
                : Read(TypeOf(mimeType), data.Base64(), data);
        }

        (StoredFile file, byte[] bytes) = Load(uri);
        return MediaTypes.MediaType(file.MimeType) is { } stored
            ? Show(stored, bytes, uri)
            : (MessagePart?)Pages(bytes) ?? Uploaded(file, bytes, uri, mimeType);
    }

    /// <summary>Reads a file as a <c>data:</c> URL, or as bare base64.</summary>
    public MessagePart DataUrl(WireValue data)
    {
        string text = data.RequiredText();
        if (DataUrlStart().Match(text) is not { Success: true } start)
        {
            return Read(mimeType: null, data.Base64(), data);
        }

        if (MediaTypes.MediaType(start.Groups[1].Value) is { } type)
        {
            return Show(type, data.Base64(text[start.Length..]), data);
        }

        MediaTypes.RequireText(start.Groups[1].Value, data.Path);
        return Read(start.Groups[1].Value, data.Base64(text[start.Length..]), data);
    }

    /// <summary>A <c>data:</c> URL of media. No other URL is fetched, here or by the model's server.</summary>
    public static MediaPart ReadMediaUrl(WireValue url)
    {
        string text = url.RequiredText();
        return DataUrlStart().Match(text) is not { Success: true } start
                ? throw ApiException.Unsupported(
                    "Formwork fetches no media from URLs. Send a data: URL with its bytes in base64.",
                    url.Path
                )
            : MediaTypes.MediaType(start.Groups[1].Value) is { } type
                ? Show(type, url.Base64(text[start.Length..]), url)
            : throw url.Unsupported($"{ApiException.Quote(start.Groups[1].Value)} here");
    }

    /// <summary>A sound in base64, whose format is named as OpenAI names it.</summary>
    public static MediaPart ReadSound(WireValue data, WireValue format) =>
        MediaTypes.MediaType($"audio/{(format.RequiredText() == "mp3" ? "mpeg" : format.RequiredText())}") is { } type
            ? Show(type, data.Base64(), data)
            : throw format.Invalid("Give a format such as wav or mp3.");

    private static MediaPart Show(string mimeType, byte[] bytes, WireValue source) =>
        bytes.Length > 0
            ? new(mimeType, bytes)
            : throw source.Invalid("The file is empty. Check how it was saved or read.");

    private MessagePart Read(string? mimeType, byte[] bytes, WireValue source) =>
        (MessagePart?)Pages(bytes) ?? ToText(bytes, "file", mimeType, source.Path);

    private MediaPart? Pages(byte[] bytes) =>
        ShowsPages && MediaFormats.IsPdf(bytes) ? new(MediaPart.PdfType, bytes) : null;
}
