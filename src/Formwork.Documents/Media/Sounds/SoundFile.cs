using Formwork.Documents.Parsing;
using NLayer;

namespace Formwork.Documents.Media.Sounds;

/// <summary>Decodes WAV, FLAC and MP3 to one channel. The bytes decide which it is.</summary>
internal static class SoundFile
{
    /// <summary>Null for any other codec.</summary>
    public static SoundPart? Decode(Source source, int rate)
    {
        int start = TagLength(source.Bytes);
        ReadOnlySpan<byte> bytes = source.Bytes.AsSpan(start);
        Resampler Open(int own) => new(own, rate, source);
        Resampler? sound = bytes switch
        {
            [_, _, _, _, _, _, _, _, (byte)'W', (byte)'A', (byte)'V', (byte)'E', ..] when bytes.StartsWith("RIFF"u8) =>
                Wav.Read(bytes, Open),
            _ when bytes.StartsWith("fLaC"u8) => Flac.Read(source.Bytes.AsMemory(start), Open),

            // AAC has the same first bits, and a zero where MPEG's sound has its layer.
            [0xFF, >= 0xE0 and var second, ..] when (second & 0b110) != 0 => ReadMp3(source, start, Open),
            _ => null,
        };
        return sound?.Finish();
    }

    /// <summary>An ID3 tag, whose length has seven bits in each byte, and the zeros that pad it.</summary>
    private static int TagLength(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < 10 || !bytes.StartsWith("ID3"u8))
        {
            return 0;
        }

        int length = 10 + ((bytes[6] & 127) << 21) + (bytes[7] << 14) + (bytes[8] << 7) + bytes[9];
        return bytes.Length - bytes[Math.Min(length, bytes.Length)..].TrimStart((byte)0).Length;
    }

    private static Resampler ReadMp3(Source source, int start, Func<int, Resampler> open)
    {
        using var file = new MpegFile(new MemoryStream(source.Bytes, start, source.Bytes.Length - start, false));
        MediaLimits.CheckSeconds(file.Duration.TotalSeconds, source.Name);
        (Resampler sound, int channels) = (open(file.SampleRate), file.Channels);
        float[] block = new float[4096 * channels];
        while (file.ReadSamples(block, 0, block.Length) is > 0 and int count)
        {
            for (int index = 0; index + channels <= count; index += channels)
            {
                sound.Add((block[index] + block[index + channels - 1]) / 2);
            }
        }

        return sound;
    }
}
