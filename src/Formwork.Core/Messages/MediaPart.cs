namespace Formwork;

/// <summary>An image, a sound or a film, or a PDF for a model that is shown its pages.</summary>
/// <param name="MimeType">In lower case and without parameters, such as <c>image/png</c>.</param>
/// <param name="Data">The file's bytes.</param>
internal record MediaPart(string MimeType, ReadOnlyMemory<byte> Data) : MessagePart
{
    public const string PdfType = "application/pdf";

    public MediaKinds Kind => KindOf(MimeType);

    /// <summary>The file's name, where it has one that the user would know it by.</summary>
    public string? Name { get; init; }

    /// <summary>Null for that of the request.</summary>
    public MediaResolution? Resolution { get; init; }

    /// <summary>Null for the whole of a film, at one frame a second.</summary>
    public FilmClip? Clip { get; init; }

    /// <summary>The one page of a PDF or a TIFF file that is shown, from 1, and then without its text.</summary>
    public int? Page { get; init; }

    public static MediaKinds KindOf(string? mimeType) =>
        mimeType?.Split('/')[0].Trim().ToUpperInvariant() switch
        {
            "IMAGE" => MediaKinds.Image,
            "AUDIO" => MediaKinds.Audio,
            "VIDEO" => MediaKinds.Video,
            _ => MediaKinds.None,
        };
}

[Flags]
internal enum MediaKinds
{
    None = 0,
    Image = 1,
    Audio = 2,
    Video = 4,
    All = Image | Audio | Video,
}
