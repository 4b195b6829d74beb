using System.Runtime.InteropServices;

namespace Formwork.Benchmarks.Media;

/// <summary>Made-up pictures and sounds, both decoded and as the simplest files that any program reads.</summary>
internal static class PlainMedia
{
    public const int SampleRate = 16_000;

    /// <summary>One of the three colours, which brightens to the right and downwards.</summary>
    public static PicturePart Picture(int channel, int width = 192, int height = 128) =>
        new(
            width,
            height,
            Enumerable
                .Range(0, 3 * width * height)
                .Select(at =>
                    (byte)(at % 3 == channel ? 128 + (at / 3 % width * 64 / width) + (at / 3 / width * 63 / height) : 0)
                )
                .ToArray()
        );

    public static SoundPart Sound(double seconds, Func<int, double> sample) =>
        new(
            MemoryMarshal
                .AsBytes<float>([.. Enumerable.Range(0, (int)(seconds * SampleRate)).Select(at => (float)sample(at))])
                .ToArray()
        );

    /// <summary>A BMP or a WAV file.</summary>
    public static byte[] FileOf(MediaPart part)
    {
        byte[] data = part.Data.ToArray();
        if (part is not PicturePart picture)
        {
            // One channel of 32-bit floats.
            byte[] format = Numbers(16, 0x1_0003, SampleRate, 4 * SampleRate, 0x20_0004);
            return
            [
                .. "RIFF"u8,
                .. Numbers(36 + data.Length),
                .. "WAVEfmt "u8,
                .. format,
                .. "data"u8,
                .. Numbers(data.Length),
                .. data,
            ];
        }

        // Its rows go upwards, are padded to four bytes, and have blue first.
        byte[] rows =
        [
            .. data.Chunk(3 * picture.Width)
                .Reverse()
                .SelectMany(row => row.Chunk(3).SelectMany(Enumerable.Reverse).Concat(new byte[picture.Width % 4])),
        ];
        return
        [
            .. "BM"u8,
            .. Numbers(
                54 + rows.Length,
                0,
                54,
                40,
                picture.Width,
                picture.Height,
                0x18_0001,
                0,
                rows.Length,
                0,
                0,
                0,
                0
            ),
            .. rows,
        ];
    }

    private static byte[] Numbers(params int[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
