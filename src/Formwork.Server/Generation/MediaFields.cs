using System.Globalization;
using Formwork.Server.Wire;

namespace Formwork.Server.Generation;

/// <summary>Reads what the edges say about a picture or a film besides its bytes.</summary>
internal static class MediaFields
{
    /// <summary>The most that Gemini takes.</summary>
    private const int MaxFramesPerSecond = 24;

    private const string Prefix = "MEDIA_RESOLUTION_";

    /// <summary>A level as Gemini's routes name it.</summary>
    public static MediaResolution? GeminiResolution(WireValue level) =>
        Named(
            level
                .Choice([
                    .. ((string[])["UNSPECIFIED", "LOW", "MEDIUM", "HIGH", "ULTRA_HIGH"]).Select(word => Prefix + word),
                ])
                ?[Prefix.Length..]
        );

    /// <summary>A file with its level as the Interactions API names it, or as OpenAI names its <c>detail</c>.</summary>
    public static MessagePart At(MessagePart part, WireValue level) =>
        At(part, Named(level.Choice("auto", "low", "medium", "high", "ultra_high", "original")));

    public static MessagePart At(MessagePart part, MediaResolution? resolution) =>
        part is MediaPart media ? media with { Resolution = resolution } : part;

    /// <summary>A film with the clip that its <c>videoMetadata</c> asks for.</summary>
    public static MessagePart Clipped(MessagePart part, WireValue metadata)
    {
        if (!metadata.IsPresent || metadata.IsEmptyObject)
        {
            return part;
        }

        WireObject fields = metadata.Object();
        (WireValue start, WireValue end, WireValue rate) = (fields["startOffset"], fields["endOffset"], fields["fps"]);
        fields.RejectUnknown();
        var clip = new FilmClip(Seconds(start) ?? 0, Seconds(end), rate.Number() ?? 1);
        return part is not MediaPart { Kind: MediaKinds.Video } film
                ? throw metadata.Invalid("This goes only with a film. Remove it, or give the file a video/ MIME type.")
            : clip.End <= clip.Start ? throw end.Invalid("Give a time after the start.")
            : clip.FramesPerSecond is < 0.0001 or > MaxFramesPerSecond
                ? throw rate.Invalid($"Give a rate above 0, and at most {MaxFramesPerSecond}.")
            : film with { Clip = clip };
    }

    private static MediaResolution? Named(string? word) =>
        word?.ToUpperInvariant() switch
        {
            "LOW" => MediaResolution.Low,
            "MEDIUM" => MediaResolution.Medium,
            "HIGH" => MediaResolution.High,
            "ULTRA_HIGH" or "ORIGINAL" => MediaResolution.UltraHigh,
            _ => null,
        };

    private static double? Seconds(WireValue duration) =>
        duration.Text() is not { } text ? null
        : text is [.. var digits, 's']
        && double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double seconds)
        && double.IsFinite(seconds)
            ? seconds
        : throw duration.Invalid("Give a time in seconds, such as \"12.5s\".");
}
