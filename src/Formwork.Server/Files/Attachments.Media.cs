using Formwork.Server.Wire;

namespace Formwork.Server.Files;

// Images, sounds and films, which are passed on as they are. Where no model takes their kind, they are refused as any
// file that is not text.
internal sealed partial class Attachments
{
    public MediaKinds Media { get; init; }

    /// <summary>An inline or uploaded file as its text, or as media.</summary>
    public MessagePart Read(WireValue data, WireValue uri, WireValue mimeType)
    {
        if (data.IsPresent)
        {
            return MediaTypes.MediaType(mimeType.Text(), Media) is { } inline
                ? Show(inline, data.Base64(data.RequiredText()), data)
                : Inline(data, mimeType);
        }

        if (
            FileName().Match(uri.RequiredText()) is not { Success: true } name
            || files.Get(owner, name.Groups[1].Value) is not { } file
            || MediaTypes.MediaType(file.MimeType, Media) is not { } stored
        )
        {
            return Uploaded(uri, mimeType);
        }

        return Show(stored, Load(file, uri), uri);
    }

    /// <summary>A <c>data:</c> URL of media. No other URL is fetched, here or by the model's server.</summary>
    public MediaPart ReadMediaUrl(WireValue url)
    {
        string text = url.RequiredText();
        return DataUrlStart().Match(text) is not { Success: true } start
                ? throw ApiException.Unsupported(
                    "Formwork fetches no media from URLs. Send a data: URL with its bytes in base64.",
                    url.Path
                )
            : MediaTypes.MediaType(start.Groups[1].Value, Media) is { } type
                ? Show(type, url.Base64(text[start.Length..]), url)
            : throw url.Unsupported($"{ApiException.Quote(start.Groups[1].Value)} here");
    }

    /// <summary>A sound in base64, whose format is named as OpenAI names it.</summary>
    public MediaPart ReadSound(WireValue data, WireValue format) =>
        MediaTypes.MediaType($"audio/{(format.RequiredText() == "mp3" ? "mpeg" : format.RequiredText())}", Media)
            is { } type
            ? Show(type, data.Base64(data.RequiredText()), data)
            : throw format.Invalid("Give a format such as wav or mp3.");

    private static MediaPart Show(string mimeType, byte[] bytes, WireValue source) =>
        bytes.Length > 0
            ? new(mimeType, bytes)
            : throw source.Invalid("The file is empty. Check how it was saved or read.");
}
