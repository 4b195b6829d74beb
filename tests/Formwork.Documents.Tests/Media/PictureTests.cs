using System.Buffers.Binary;
using Formwork.Documents.Media;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Writer;
using static Formwork.Documents.Tests.Media.Recipient;

namespace Formwork.Documents.Tests.Media;

public sealed class PictureTests
{
    private const string Pattern = "-f lavfi -i testsrc=s=67x45 -frames:v 1";

    private static readonly ModelInfo Blind = new("blind", 1000);

    private static MediaPart Invoice => Picture(Reading.Own("tests/Formwork.Documents.Tests/Samples/invoice.png"));

    [Theory]
    [InlineData("png", "", 0)]
    [InlineData("png", "-pix_fmt gray", 0)]
    [InlineData("png", "-pix_fmt pal8", 0)]
    [InlineData("bmp", "", 0)]
    [InlineData("gif", "", 0)]
    [InlineData("tiff", "-compression_algo lzw", 0)]
    [InlineData("webp", "-lossless 1 -pix_fmt bgra", 0)]
    [InlineData("jpg", "-pix_fmt yuvj444p", 1)]
    public async Task EachFormat_HasThePixelsThatFfmpegFinds(string format, string options, int meanError)
    {
        byte[] file = Ffmpeg.Make($"{Pattern} {options}", format);
        byte[] expected = Ffmpeg.Make("-i input -pix_fmt rgb24", "rgb", file);

        PicturePart picture = await OnlyAsync<PicturePart>(Picture(file));

        Assert.Equal((67, 45), (picture.Width, picture.Height));
        Assert.InRange(picture.Data.ToArray().Zip(expected, (a, b) => Math.Abs(a - b)).Average(), 0, meanError);
        Assert.Contains("damaged", await RefusalAsync(Picture(file[..(file.Length * 2 / 3)])));
    }

    [Theory]
    [InlineData(2, "hflip")]
    [InlineData(3, "hflip,vflip")]
    [InlineData(5, "transpose=cclock_flip")]
    [InlineData(6, "transpose=clock")]
    [InlineData(8, "transpose=cclock")]
    public async Task Photograph_IsTurnedAsItsExifSays(byte orientation, string turning)
    {
        byte[] plain = Ffmpeg.Make($"{Pattern} -pix_fmt yuvj444p", "jpg");
        byte[] exif =
        [
            0xFF,
            0xE1,
            0,
            34,
            .. "Exif\0\0MM\0*"u8,
            0,
            0,
            0,
            8,
            0,
            1,
            1,
            0x12,
            0,
            3,
            0,
            0,
            0,
            1,
            0,
            orientation,
        ];
        byte[] expected = Ffmpeg.Make($"-i input -vf {turning} -pix_fmt rgb24", "rgb", plain);

        PicturePart picture = await OnlyAsync<PicturePart>(
            Picture([.. plain[..2], .. exif, .. new byte[6], .. plain[2..]])
        );

        Assert.Equal(orientation < 5 ? 67 : 45, picture.Width);
        Assert.InRange(picture.Data.ToArray().Zip(expected, (a, b) => Math.Abs(a - b)).Average(), 0, 1);
    }

    [Fact]
    public async Task Transparency_IsOverWhite()
    {
        byte[] file = Ffmpeg.Make(
            "-f rawvideo -pix_fmt rgba -s 3x1 -i input",
            "png",
            [0, 0, 0, 0, 0, 0, 255, 51, 9, 8, 7, 255]
        );

        Assert.Equal(
            [255, 255, 255, 204, 204, 255, 9, 8, 7],
            (await OnlyAsync<PicturePart>(Picture(file))).Data.ToArray()
        );
    }

    [Fact]
    public async Task LowResolution_AveragesThinLines()
    {
        byte[] stripes = [.. Enumerable.Range(0, 2048 * 512).Select(index => (byte)(index % 2 * 200))];
        byte[] file = Ffmpeg.Make("-f rawvideo -pix_fmt gray -s 2048x512 -i input", "png", stripes);

        PicturePart picture = await OnlyAsync<PicturePart>(Picture(file) with { Resolution = MediaResolution.Low });

        Assert.Equal((1024, 256), (picture.Width, picture.Height));
        Assert.Equal([100], picture.Data.ToArray().Distinct());
    }

    [Fact]
    public async Task Animation_SaysThatOneFrameIsShown() =>
        Assert.Contains(
            "first of its 3 frames",
            (await SendAsync(Picture(Ffmpeg.Make("-f lavfi -i testsrc=s=64x48:r=1 -frames:v 3", "gif")))).Warnings
        );

    [Fact]
    public async Task VastPicture_IsRefusedByItsHeader()
    {
        byte[] file = Ffmpeg.Make(Pattern, "jpg");
        BinaryPrimitives.WriteInt32BigEndian(
            file.AsSpan(file.AsSpan().IndexOf([(byte)0xFF, (byte)0xC0]) + 5),
            11_000 * 0x10001
        );

        Assert.Contains("million pixels", await RefusalAsync(Picture(file)));
    }

    [Fact]
    public async Task SamePicture_IsDecodedOnceForEachScope()
    {
        var recipient = new Recipient(SeesAndHears);
        await using var generator = new MediaGenerator(recipient, PdfView.Auto);
        async Task<MessagePart> ShownToAsync(string scope)
        {
            await AskAsync(generator, scope, Invoice);
            return recipient.Parts[0];
        }

        Assert.Same(await ShownToAsync("a"), await ShownToAsync("a"));
        Assert.NotSame(await ShownToAsync("a"), await ShownToAsync("b"));
    }

    [Fact]
    public async Task ModelThatCannotSee_ReadsByOcrOrNamesBothWays()
    {
        (IReadOnlyList<MessagePart> parts, string warnings) = await SendAsync(Invoice, Blind);

        Assert.Equal(
            Reading.Read(Invoice.Data.ToArray(), "a.png").Text,
            Assert.IsType<DocumentPart>(Assert.Single(parts)).Text
        );
        Assert.Contains("cannot see", warnings);
        Assert.Matches("projector.*OCR", await RefusalAsync(Picture([1, 2, 3]), Blind));
    }

    [Fact]
    public async Task RemoteModel_IsSentTheFileAsItIs()
    {
        MediaPart file = Picture([1, 2, 3]);

        Assert.Equal([file], (await SendAsync(file, Blind with { Media = MediaKinds.Image })).Parts);
    }

    [Theory]
    [InlineData(nameof(PdfView.Auto), 2, "Page 1:|picture|Total 1|Page 2:|picture|Total 2")]
    [InlineData(nameof(PdfView.Pages), 2, "Page 1:|picture|Page 2:|picture")]
    [InlineData(nameof(PdfView.Text), 2, "Total 1\n\nTotal 2")]
    public async Task Pdf_IsShownAsAsked(string view, int pages, string expected)
    {
        (IReadOnlyList<MessagePart> parts, _) = await SendAsync(Pdf(pages), pdf: Enum.Parse<PdfView>(view));

        Assert.Equal(expected, string.Join('|', parts.Select(part => (part as TextPart)?.Text ?? "picture")));
        Assert.All(parts.OfType<PicturePart>(), page =>
        {
            Assert.Equal([255, 255, 255], page.Data[..3].ToArray());
            Assert.Equal([255, 0, 0], page.Data.Slice(3 * page.Width * (page.Height - 5), 3).ToArray());
        });
    }

    [Fact]
    public async Task PdfWhosePagesDoNotFit_IsReadAsTextWithAWarning()
    {
        (IReadOnlyList<MessagePart> parts, string warnings) = await SendAsync(Pdf(8));

        Assert.EndsWith("Total 8", Assert.IsType<DocumentPart>(Assert.Single(parts)).Text);
        Assert.Contains("would not fit", warnings);
    }

    [Theory]
    [InlineData("Ada", 11)]
    [InlineData("Total", null)]
    public async Task Quote_HasItsPlaceInTheCallersOwnText(string quoted, int? start)
    {
        await using var generator = new MediaGenerator(new Recipient(SeesAndHears) { Quoted = quoted }, PdfView.Both);

        GenerationEvent[] events = await AskAsync(
            generator,
            "",
            new TextPart("Read:"),
            Pdf(1),
            new TextPart("For Ada")
        );

        Assert.Equal(start, events.OfType<FieldsExplained>().Single().Fields[0].Quote?.Start);
    }

    private static MediaPart Picture(byte[] file) => new("image/png", file);

    private static MediaPart Pdf(int pages)
    {
        using var builder = new PdfDocumentBuilder();
        PdfDocumentBuilder.AddedFont font = builder.AddStandard14Font(Standard14Font.Helvetica);
        for (int number = 1; number <= pages; number++)
        {
            PdfPageBuilder page = builder.AddPage(200, 100);
            page.AddText($"Total {number}", 12, new PdfPoint(50, 50), font);
            page.SetStrokeColor(255, 0, 0).DrawLine(new PdfPoint(0, 0), new PdfPoint(200, 0), 10);
        }

        return new MediaPart(MediaPart.PdfType, builder.Build());
    }
}
