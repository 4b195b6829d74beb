using static System.Buffers.Binary.BinaryPrimitives;

namespace Formwork.Documents.Media.Sounds;

/// <summary>Reads a WAV file of whole numbers, of floats, or in a telephone's A-law or μ-law.</summary>
internal static class Wav
{
    private const int Extensible = 0xFFFE;

    private delegate float SampleReader(ReadOnlySpan<byte> bytes);

    /// <summary>Null for any other codec.</summary>
    public static Resampler? Read(ReadOnlySpan<byte> file, Func<int, Resampler> open)
    {
        ReadOnlySpan<byte> format = [];
        for (ReadOnlySpan<byte> rest = file[12..]; rest.Length >= 8;)
        {
            long length = ReadUInt32LittleEndian(rest[4..]);
            ReadOnlySpan<byte> body = rest[8..];
            if (rest.StartsWith("data"u8) && format.Length >= 16)
            {
                // A program that writes to a pipe cannot know the length, and gives none, or about the greatest.
                return length is 0 or >= 0x7FFF_0000 ? ReadSamples(format, body, open)
                    : length <= body.Length ? ReadSamples(format, body[..(int)length], open)
                    : throw new InvalidDataException("It is cut short.");
            }

            format = rest.StartsWith("fmt "u8) ? body[..(int)Math.Min(length, body.Length)] : format;
            rest = body[(int)Math.Min(length + (length % 2), body.Length)..];
        }

        throw new InvalidDataException("It has no samples.");
    }

    private static Resampler? ReadSamples(ReadOnlySpan<byte> format, ReadOnlySpan<byte> data, Func<int, Resampler> open)
    {
        int codec = ReadUInt16LittleEndian(ReadUInt16LittleEndian(format) == Extensible ? format[24..] : format);
        int channels = ReadUInt16LittleEndian(format[2..]);
        int size =
            channels > 0
                ? ReadUInt16LittleEndian(format[12..]) / channels
                : throw new InvalidDataException("It has no channel.");
        SampleReader? read = (codec, size) switch
        {
            (1, 1) => bytes => (bytes[0] - 128) / 128f,
            (1, 2) => bytes => ReadInt16LittleEndian(bytes) / 32768f,
            (1, 3) => bytes => (ReadUInt16LittleEndian(bytes) | ((sbyte)bytes[2] << 16)) / 8388608f,
            (1, 4) => bytes => ReadInt32LittleEndian(bytes) / 2147483648f,
            (3, 4) => ReadSingleLittleEndian,
            (3, 8) => bytes => (float)ReadDoubleLittleEndian(bytes),
            (6, 1) => bytes => ALaw(bytes[0] ^ 0x55) / 32768f,
            (7, 1) => bytes => MuLaw(bytes[0] ^ 0xFF) / 32768f,
            _ => null,
        };
        if (read is null)
        {
            return null;
        }

        Resampler sound = open(ReadInt32LittleEndian(format[4..]));
        sound.Expect(data.Length / (size * channels));
        for (; data.Length >= size * channels; data = data[(size * channels)..])
        {
            float sum = 0;
            for (int channel = 0; channel < channels; channel++)
            {
                sum += read(data[(channel * size)..]);
            }

            sound.Add(sum / channels);
        }

        return sound;
    }

    // G.711 codes a sample as a sign, three bits of exponent and four of mantissa.
    private static int ALaw(int code)
    {
        (int exponent, int step) = ((code >> 4) & 7, ((code & 15) << 4) + 8);
        return (exponent == 0 ? step : (step + 256) << (exponent - 1)) * (code >= 128 ? 1 : -1);
    }

    private static int MuLaw(int code) =>
        (((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132) * (code >= 128 ? -1 : 1);
}
