namespace Formwork;

/// <summary>A picture as a projector takes it: upright and opaque, with three bytes a pixel, row by row.</summary>
internal sealed record PicturePart(int Width, int Height, ReadOnlyMemory<byte> Data) : MediaPart("image/x-rgb", Data)
{
    /// <summary>What its tokens are counted as. A film's frames are <see cref="MediaKinds.Video"/>.</summary>
    public MediaKinds Origin { get; init; } = MediaKinds.Image;
}

/// <summary>A sound as a projector takes it: one channel of 32-bit floats, at <see cref="Senses.SampleRate"/>.</summary>
internal sealed record SoundPart(ReadOnlyMemory<byte> Data) : MediaPart("audio/x-float", Data);

/// <summary>What the projector of a model in this process takes.</summary>
/// <param name="Sees">Whether it takes a <see cref="PicturePart"/>.</param>
/// <param name="SampleRate">The samples a second of a <see cref="SoundPart"/>, or null if it takes none.</param>
internal sealed record Senses(bool Sees, int? SampleRate);
