using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using SkiaSharp;

namespace Formwork.Ocr;

/// <summary>The pages of a TIFF file, as a scanner or a fax makes it.</summary>
internal static class TiffPages
{
    public static bool IsTiff(byte[] bytes) =>
        bytes is [(byte)'I', (byte)'I', 42, 0, ..] or [(byte)'M', (byte)'M', 0, 42, ..];

    /// <exception cref="InvalidDataException">It is damaged, or too large.</exception>
    public static IEnumerable<SKBitmap> Decode(byte[] bytes)
    {
        Tiff.SetErrorHandler(new Faults());
        using Tiff tiff = Tiff.ClientOpen("picture", "r", new MemoryStream(bytes), new TiffStream())
            ?? throw Pictures.Damaged();
        do
        {
            yield return ReadPage(tiff);
        } while (!tiff.LastDirectory() && (tiff.ReadDirectory() ? true : throw Pictures.Damaged()));
    }

    private static SKBitmap ReadPage(Tiff tiff)
    {
        float Field(TiffTag tag) => tiff.GetField(tag) is [var value, ..] ? value.ToFloat() : 0;
        (int width, int height) = ((int)Field(TiffTag.IMAGEWIDTH), (int)Field(TiffTag.IMAGELENGTH));
        Pictures.CheckSize(width, height);
        int[] pixels = new int[width * height];
        if (
            pixels.Length == 0
            || !tiff.ReadRGBAImageOriented(width, height, pixels, Orientation.TOPLEFT, stopOnError: true)
        )
        {
            throw Pictures.Damaged();
        }

        using var stored = new SKBitmap(width, height, SKColorType.Rgba8888, SKAlphaType.Premul);
        Marshal.Copy(pixels, 0, stored.GetPixels(), pixels.Length);

        // A fax has half as many lines to the inch as it has dots.
        float stretch = Field(TiffTag.XRESOLUTION) / Field(TiffTag.YRESOLUTION);
        return Pictures.Turn(stored, 0, stretch is > 0.2f and < 5 ? stretch : 1);
    }

    /// <summary>Keeps the library from printing. Its results say when a page cannot be read.</summary>
    private sealed class Faults : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
