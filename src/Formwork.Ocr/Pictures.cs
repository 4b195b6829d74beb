using PDFtoImage;
using SkiaSharp;

namespace Formwork.Ocr;

/// <summary>Makes upright pictures on white, of a size that suits the reader.</summary>
internal static class Pictures
{
    /// <summary>About 200 dots an inch on A4, at which type of 8 points can be read.</summary>
    private const int LongSide = 2400;

    /// <summary>A small file can describe a picture that fills all memory.</summary>
    private const long MaxPixels = 200_000_000;

    public static InvalidDataException Damaged() =>
        new("The picture is damaged or incomplete. Get it again, or open it and save a copy.");

    /// <exception cref="InvalidDataException">It is too large.</exception>
    public static void CheckSize(int width, int height)
    {
        if ((long)width * height > MaxPixels)
        {
            throw new InvalidDataException(
                $"The picture has over {MaxPixels / 1_000_000} million pixels. Scale it down."
            );
        }
    }

    /// <summary>A page of a PDF, counted from 1.</summary>
    public static SKBitmap Render(byte[] pdf, int page)
    {
        System.Drawing.SizeF size = Conversion.GetPageSize(pdf, page - 1);
        bool isTall = size.Height >= size.Width;
        return Conversion.ToImage(
            pdf,
            page - 1,
            options: new RenderOptions(
                Width: isTall ? null : LongSide,
                Height: isTall ? LongSide : null,
                WithAnnotations: true,
                WithFormFill: true,
                WithAspectRatio: true
            )
        );
    }

    /// <exception cref="InvalidDataException">It is damaged, or too large.</exception>
    public static SKBitmap Decode(byte[] bytes)
    {
        using SKCodec codec = SKCodec.Create(new MemoryStream(bytes)) ?? throw Damaged();
        CheckSize(codec.Info.Width, codec.Info.Height);
        using var stored = new SKBitmap(
            codec.Info.WithColorType(SKColorType.Bgra8888).WithAlphaType(SKAlphaType.Premul)
        );

        // A camera stores its pixels as the sensor lay, and notes how it was held.
        return codec.GetPixels(stored.Info, stored.GetPixels()) != SKCodecResult.Success
            ? throw Damaged()
            : Turn(
                stored,
                codec.EncodedOrigin switch
                {
                    SKEncodedOrigin.RightTop => 90,
                    SKEncodedOrigin.BottomRight => 180,
                    SKEncodedOrigin.LeftBottom => 270,
                    _ => 0,
                }
            );
    }

    /// <summary>A copy that is turned clockwise by some right angles, and made taller by some factor.</summary>
    public static SKBitmap Turn(SKBitmap picture, int degrees, float stretch = 1)
    {
        // By area, so that a long receipt keeps its width.
        float scale = Math.Min(1, LongSide / MathF.Sqrt((float)picture.Width * picture.Height));
        (int width, int height) = (
            Math.Max(1, (int)(picture.Width * scale)),
            Math.Max(1, (int)(picture.Height * scale * stretch))
        );
        var turned =
            degrees % 180 == 0
                ? new SKBitmap(width, height, SKColorType.Bgra8888, SKAlphaType.Premul)
                : new SKBitmap(height, width, SKColorType.Bgra8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(turned);
        using var image = SKImage.FromBitmap(picture);
        canvas.Clear(SKColors.White);
        canvas.Translate(turned.Width / 2f, turned.Height / 2f);
        canvas.RotateDegrees(degrees);
        canvas.DrawImage(
            image,
            SKRect.Create(-width / 2f, -height / 2f, width, height),
            new SKSamplingOptions(SKFilterMode.Linear, SKMipmapMode.Linear)
        );
        return turned;
    }
}
