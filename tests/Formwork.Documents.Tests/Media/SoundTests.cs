using System.Runtime.InteropServices;
using static Formwork.Documents.Tests.Media.Recipient;

namespace Formwork.Documents.Tests.Media;

public sealed class SoundTests
{
    /// <summary>Silence, then tones and noise that differ a little between two channels.</summary>
    private const string Music =
        "-f lavfi -i aevalsrc=gt(t\\,0.3)*(0.5*sin(2000*t)+0.1*random(0))|gt(t\\,0.3)*0.4*sin(2000*t):s=16000:d=1.5";

    [Theory]
    [InlineData("wav", "-c:a pcm_u8")]
    [InlineData("wav", "-c:a pcm_s16le")]
    [InlineData("wav", "-c:a pcm_s24le")]
    [InlineData("wav", "-c:a pcm_s32le")]
    [InlineData("wav", "-c:a pcm_f32le")]
    [InlineData("wav", "-c:a pcm_f64le")]
    [InlineData("wav", "-c:a pcm_alaw")]
    [InlineData("wav", "-c:a pcm_mulaw")]
    [InlineData("wav", "-c:a adpcm_ms")]
    [InlineData("flac", "-sample_fmt s16 -compression_level 0 -ch_mode indep")]
    [InlineData("flac", "-sample_fmt s16 -ch_mode left_side -frame_size 100")]
    [InlineData("flac", "-sample_fmt s32 -ch_mode right_side")]
    [InlineData("flac", "-af aformat=u8 -compression_level 12 -ch_mode mid_side")]
    [InlineData("m4a", "")]
    public async Task EachCodec_HasTheSamplesThatFfmpegFinds(string format, string options)
    {
        byte[] file = Ffmpeg.Make($"{Music} {options}", format);
        float[] stereo = Floats(Ffmpeg.Make("-i input -f f32le", "raw", file));

        float[] samples = await HeardAsync(file);

        Assert.Equal(stereo.Length / 2, samples.Length);
        Assert.InRange(samples.Zip(stereo.Chunk(2), (heard, pair) => Math.Abs(heard - pair.Average())).Max(), 0, 1e-4);
    }

    [Theory]
    [InlineData(8000)]
    [InlineData(11_025)]
    [InlineData(44_100)]
    [InlineData(44_101)]
    [InlineData(96_000)]
    public async Task AnyRate_KeepsALowToneAndLosesOneThatIsTooHigh(int rate)
    {
        double high = rate > 32_000 ? 0.4 : 0;
        float[] samples = await HeardAsync(
            Wav(rate, rate * 2, index => Tone(1000, index, rate) + (high * Math.Sin(Math.Tau * 9000 * index / rate)))
        );

        Assert.Equal(32_000, samples.Length);
        Assert.InRange(
            Enumerable.Range(200, 31_600).Max(index => Math.Abs(samples[index] - Tone(1000, index, 16_000))),
            0,
            1e-3
        );
    }

    [Theory]
    [InlineData("-ar 44100 -ac 2")]
    [InlineData("-ar 22050 -ac 1")]
    [InlineData("-ar 8000 -ac 1 -write_xing 0")]
    public async Task Mp3_KeepsItsPitchLoudnessAndLength(string options)
    {
        byte[] file = Ffmpeg.Make(
            $"-f lavfi -i aevalsrc=0.5*sin(2*PI*440*t):d=2:c=stereo -af pan=stereo|c0=c0|c1=c0 {options}",
            "mp3"
        );

        float[] samples = await HeardAsync(file);

        float[] second = samples[8000..24_000];
        Assert.InRange(samples.Length, 31_500, 36_000);
        Assert.InRange(second.Zip(second[1..]).Count(pair => pair is ( < 0, >= 0)), 439, 441);
        Assert.InRange(second.Max(), 0.45, 0.75);
    }

    [Fact]
    public async Task DamagedOrEndlessSound_IsRefused()
    {
        byte[] flac = Ffmpeg.Make(Music, "flac");
        flac[^100] ^= 1;

        Assert.Contains("damaged", await RefusalAsync(Sound(flac)));
        Assert.Contains("cut short", await RefusalAsync(Sound(Wav(8000, 100, _ => 0)[..^20])));
        Assert.Contains("60 minutes", await RefusalAsync(Sound(Wav(1000, 3_601_000, _ => 0))));
    }

    [Fact]
    public async Task ModelThatCannotHear_NamesTheProjector() =>
        Assert.Contains($"{Setting.Projector}", await RefusalAsync(Sound(Wav(8000, 9, _ => 0)), new("deaf", 100)));

    private static double Tone(int pitch, int index, int rate) => 0.5 * Math.Sin(Math.Tau * pitch * index / rate);

    private static MediaPart Sound(byte[] file) => new("audio/wav", file);

    private static float[] Floats(ReadOnlySpan<byte> bytes) => MemoryMarshal.Cast<byte, float>(bytes).ToArray();

    private static async Task<float[]> HeardAsync(byte[] file) =>
        Floats((await OnlyAsync<SoundPart>(Sound(file))).Data.Span);

    private static byte[] Wav(int rate, int count, Func<int, double> sample)
    {
        int[] header = [16, 0x1_0001, rate, 2 * rate, 0x10_0002];
        short[] samples = [.. Enumerable.Range(0, count).Select(index => (short)Math.Round(32_767 * sample(index)))];
        return
        [
            .. "RIFF"u8,
            .. BitConverter.GetBytes(36 + (2 * count)),
            .. "WAVEfmt "u8,
            .. MemoryMarshal.AsBytes(header.AsSpan()),
            .. "data"u8,
            .. BitConverter.GetBytes(2 * count),
            .. MemoryMarshal.AsBytes(samples.AsSpan()),
        ];
    }
}
