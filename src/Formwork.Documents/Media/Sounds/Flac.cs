using System.Numerics;

namespace Formwork.Documents.Media.Sounds;

/// <summary>Reads FLAC as RFC 9639 defines it. A frame whose checksum is wrong makes the file a damaged one.</summary>
internal static class Flac
{
    private const int LeftAndSide = 8;
    private const int SideAndRight = 9;
    private const int MidAndSide = 10;

    private static readonly long[][] FixedPredictors =
    [
        [],
        [1],
        [2, -1],
        [3, -3, 1],
        [4, -6, 4, -1],
    ];

    private static readonly ushort[] Checksums =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(value =>
                (ushort)
                    Enumerable.Range(0, 8).Aggregate(value << 8, (sum, _) => (sum << 1) ^ ((sum >> 15 & 1) * 0x8005))
            ),
    ];

    public static Resampler Read(ReadOnlyMemory<byte> file, Func<int, Resampler> open)
    {
        // The first block of metadata describes the stream, after the sizes of its blocks and frames.
        var bits = new Bits(file);
        bits.Skip(4);
        bool isLast = bits.Small(1) == 1;
        bits.Skip(3 + 10);
        Resampler sound = open(bits.Small(20));
        (int channels, int depth, long total) = (bits.Small(3) + 1, bits.Small(5) + 1, bits.Unsigned(36));
        sound.Expect(total);
        bits.Skip(16);
        while (!isLast)
        {
            isLast = bits.Small(8) >= 128;
            bits.Skip(bits.Small(24));
        }

        long[][] blocks = [.. Enumerable.Range(0, channels).Select(_ => new long[65_536])];
        double scale = channels * Math.Pow(2, depth - 1);
        for (long done = 0; total == 0 ? bits.Position < file.Length : done < total;)
        {
            int start = bits.Position;
            int length = ReadFrame(bits, blocks, depth);
            Require(Checksum(file.Span[start..bits.Position]) == 0);
            for (int index = 0; index < length; index++, done++)
            {
                long sum = 0;
                foreach (long[] block in blocks)
                {
                    sum += block[index];
                }

                sound.Add((float)(sum / scale));
            }
        }

        return sound;
    }

    private static void Require(bool holds) => _ = holds ? 0 : throw new InvalidDataException("A frame is corrupt.");

    private static int Checksum(ReadOnlySpan<byte> frame)
    {
        ushort sum = 0;
        foreach (byte value in frame)
        {
            sum = (ushort)((sum << 8) ^ Checksums[(sum >> 8) ^ value]);
        }

        return sum;
    }

    private static int ReadFrame(Bits bits, long[][] blocks, int depth)
    {
        Require(bits.Small(16) >> 1 == 0x7FFC);
        (int lengthCode, int rateCode, int layout) = (bits.Small(4), bits.Small(4), bits.Small(4));
        Require(lengthCode > 0 && layout <= MidAndSide && blocks.Length == (layout < LeftAndSide ? layout + 1 : 2));
        bits.Skip(0);

        // The frame's number is coded as UTF-8 codes a character.
        bits.Skip(Math.Max(0, BitOperations.LeadingZeroCount(~((uint)bits.Small(8) << 24)) - 1));
        int length = lengthCode switch
        {
            1 => 192,
            <= 5 => 144 << lengthCode,
            6 => bits.Small(8) + 1,
            7 => bits.Small(16) + 1,
            _ => 1 << lengthCode,
        };
        bits.Skip(
            rateCode switch
            {
                12 => 2,
                13 or 14 => 3,
                _ => 1,
            }
        );
        for (int channel = 0; channel < blocks.Length; channel++)
        {
            bool isSide = layout >= LeftAndSide && channel == (layout == SideAndRight ? 0 : 1);
            ReadChannel(bits, blocks[channel].AsSpan(0, length), depth + (isSide ? 1 : 0));
        }

        for (int index = 0; layout >= LeftAndSide && index < length; index++)
        {
            (long first, long second) = (blocks[0][index], blocks[1][index]);
            long sum = (first << 1) | (second & 1);
            (blocks[0][index], blocks[1][index]) = layout switch
            {
                LeftAndSide => (first, first - second),
                SideAndRight => (first + second, second),
                _ => ((sum + second) >> 1, (sum - second) >> 1),
            };
        }

        bits.Skip(0);
        bits.Unsigned(16);
        return length;
    }

    private static void ReadChannel(Bits bits, Span<long> samples, int depth)
    {
        int kind = bits.Small(7);
        long wasted = bits.Small(1) == 1 ? bits.Zeros() + 1 : 0;
        Require(wasted < depth && kind is 0 or 1 or (>= 8 and <= 12) or (>= 32 and < 64));
        depth -= (int)wasted;
        int plain = kind switch
        {
            0 => 1,
            1 => samples.Length,
            <= 12 => kind - 8,
            _ => kind - 31,
        };
        Require(plain <= samples.Length);
        ReadPlain(bits, samples[..plain], depth);
        if (kind == 0)
        {
            samples.Fill(samples[0]);
        }
        else if (kind > 1)
        {
            (int precision, int shift) = kind <= 12 ? (0, 0) : (bits.Small(4) + 1, bits.Small(5));
            long[] weights = kind <= 12 ? FixedPredictors[plain] : new long[plain];
            ReadPlain(bits, kind <= 12 ? [] : weights, precision);
            ReadResidual(bits, samples, plain);
            Predict(samples, weights, shift);
        }

        foreach (ref long sample in samples)
        {
            sample <<= (int)wasted;
        }
    }

    private static void ReadPlain(Bits bits, Span<long> values, int depth)
    {
        foreach (ref long value in values)
        {
            value = bits.Signed(depth);
        }
    }

    /// <summary>What the predictor gets wrong, in partitions that each have their own Rice code.</summary>
    private static void ReadResidual(Bits bits, Span<long> samples, int start)
    {
        int codeBits = 4 + bits.Small(2);
        int partitions = 1 << bits.Small(4);
        int length = samples.Length / partitions;
        Require(codeBits <= 5 && length * partitions == samples.Length && length >= start);
        for (int end = length; end <= samples.Length; start = end, end += length)
        {
            int code = bits.Small(codeBits);
            if (code == (1 << codeBits) - 1)
            {
                ReadPlain(bits, samples[start..end], bits.Small(5));
                continue;
            }

            foreach (ref long sample in samples[start..end])
            {
                long folded = (bits.Zeros() << code) | bits.Unsigned(code);
                sample = (folded >> 1) ^ -(folded & 1);
            }
        }
    }

    private static void Predict(Span<long> samples, long[] weights, int shift)
    {
        for (int index = weights.Length; index < samples.Length; index++)
        {
            long sum = 0;
            for (int back = 0; back < weights.Length; back++)
            {
                sum += weights[back] * samples[index - 1 - back];
            }

            samples[index] += sum >> shift;
        }
    }
}
