namespace Formwork;

/// <summary>An image, a sound or a film, which goes to the model as it is.</summary>
/// <param name="MimeType">In lower case and without parameters, such as <c>image/png</c>.</param>
/// <param name="Data">The file's bytes.</param>
internal record MediaPart(string MimeType, ReadOnlyMemory<byte> Data) : MessagePart
{
    public MediaKinds Kind => KindOf(MimeType);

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
