using System.Text;
using static Formwork.Documents.Tests.Media.Recipient;

namespace Formwork.Documents.Tests.Media;

public sealed class FilmTests
{
    /// <summary>Four seconds, whose redness is 50 times the time. An MP4 file has its index at the end.</summary>
    private static byte[] Clock(string format = "mp4") =>
        Ffmpeg.Make(
            "-f lavfi -i color=s=64x48:r=10:d=4,format=rgb24,geq=r=50*T:g=0:b=0 -f lavfi -i sine=d=4 "
                + "-c:v mpeg4 -q:v 1 -c:a aac -b:a 192k",
            format
        );

    [Theory]
    [InlineData("mp4", 0, null, 1, "00:00 00:01 00:02 00:03")]
    [InlineData("mp4", 1.5, 3.0, 2, "00:01.5 00:02 00:02.5")]
    [InlineData("mkv", 1, null, 0.5, "00:01 00:03")]
    public async Task Film_IsItsFramesAtTheirTimesAndItsSound(
        string format,
        double start,
        double? end,
        double rate,
        string times
    )
    {
        (IReadOnlyList<MessagePart> parts, _) = await SendAsync(
            new("video/mp4", Clock(format)) { Clip = new(start, end, rate) }
        );

        string[] expected = times.Split(' ');
        Assert.Equal((2 * expected.Length) + 2, parts.Count);
        foreach ((int index, string time) in expected.Index())
        {
            Assert.Equal($"Frame at {time}:", Assert.IsType<TextPart>(parts[2 * index]).Text);
            PicturePart frame = Assert.IsType<PicturePart>(parts[(2 * index) + 1]);
            Assert.Equal((64, 48, MediaKinds.Video), (frame.Width, frame.Height, frame.Origin));
            Assert.Equal(50 * (start + (index / rate)), frame.Data.Span[0], tolerance: 10);
        }

        Assert.Equal(
            (end ?? 4) - start,
            Assert.IsType<SoundPart>(parts[^1]).Data.Length / 4 / 16_000.0,
            tolerance: 0.1
        );
    }

    [Fact]
    public async Task ModelWithOneSense_IsToldOfTheOther()
    {
        var film = new MediaPart("video/mp4", Clock());

        Assert.Contains(
            "cannot hear",
            (await SendAsync(film, SeesAndHears with { Senses = new(true, null) })).Warnings
        );
        Assert.Contains(
            "Only its sound",
            (await SendAsync(film, SeesAndHears with { Senses = new(false, 16_000) })).Warnings
        );
    }

    [Fact]
    public async Task FilmPastALimitOrDamaged_IsRefused()
    {
        byte[] film = Ffmpeg.Make("-f lavfi -i color=s=16x16:r=1:d=30 -c:v mpeg4", "mp4");

        Assert.Contains("500 frames", await RefusalAsync(new("video/mp4", film) { Clip = new(FramesPerSecond: 24) }));
        Assert.Contains("lasts 30 s", await RefusalAsync(new("video/mp4", film) { Clip = new(Start: 31) }));
        Assert.Contains("damaged", await RefusalAsync(new("video/mp4", film.AsMemory(0, film.Length / 2))));
    }

    [Fact]
    public async Task PlaylistThatNamesAFile_IsRefused()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("formwork-");
        try
        {
            string path = Path.Combine(folder.FullName, "other.ts");
            await File.WriteAllBytesAsync(path, Clock("ts"), TestContext.Current.CancellationToken);
            string list = $"#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\nfile:{path}\n#EXT-X-ENDLIST\n";

            Assert.Contains("ffmpeg:", await RefusalAsync(new("video/mp4", Encoding.UTF8.GetBytes(list))));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
