using Formwork.Documents.Parsing;
using Formwork.Text;
using Sdcb.SimdCodecs;
using Sdcb.SimdCodecs.Abstractions;

namespace Formwork.Documents.Media.Pictures;

/// <summary>Decodes a picture, or each page of a TIFF file, upright and on white.</summary>
internal static class Picture
{
    /// <exception cref="TextException">It is of another format, or past a limit.</exception>
    public static List<PicturePart> Decode(Source source, MediaTarget target, List<string> warnings)
    {
        if (Parser.KindOf(source) != FileKind.Image)
        {
            throw new TextException(
                $"{source.Name} is not a PNG, JPEG, WebP, GIF, BMP or TIFF picture. Save it as one of these."
            );
        }

        if (ImageCodecs.TryReadInfo(source.Bytes, out ImageInfo first))
        {
            MediaLimits.CheckPixels(first.Width, first.Height, source.Name);
        }

        if (IsCutShort(source.Bytes))
        {
            throw FileKinds.Damaged(source.Name, "picture");
        }

        using var file = ImageDecoder.Open(source.Bytes.AsMemory());
        int pages = file.Format == ImageFormat.Tiff ? file.FrameCount : 1;
        (int start, int end) = target.Page == 0 ? (0, pages) : (target.Page - 1, target.Page);
        MediaLimits.CheckPages(end - start, source.Name);
        if (file.FrameCount > pages)
        {
            warnings.Add($"Only the first of its {file.FrameCount} frames is shown. Send it as a film to show more.");
        }

        var pictures = new List<PicturePart>();
        long bytes = 0;
        for (int index = start; index < end; index++)
        {
            source.Progress();
            ImageFrame frame = file.GetFrame(index);
            MediaLimits.CheckPixels(frame.Info.Width, frame.Info.Height, source.Name);
            using IDecodedImage image = frame.Decode(new DecodeOptions { ApplyOrientation = true });

            // A fax has half as many lines to the inch as it has dots.
            double stretch =
                file.Format == ImageFormat.Tiff
                && image.Width == frame.Info.Width
                && frame.Info.Resolution is { } dots
                && dots.X / dots.Y is > 0.2 and < 5
                    ? dots.X / dots.Y
                    : 1;
            (int width, int height) = Scaling.Within(image.Width, image.Height * stretch, target.Area);
            MediaLimits.CheckBytes(bytes += 3L * width * height, source.Name);
            pictures.Add(Scaling.OnWhite(image.ToRgba8(), image.Width, width, height));
        }

        return pictures;
    }

    /// <summary>The decoders of JPEG and GIF fill in what is missing, which would pass for a blank part.</summary>
    private static bool IsCutShort(ReadOnlySpan<byte> bytes)
    {
        if (bytes.StartsWith("GIF"u8))
        {
            return bytes[Math.Max(0, bytes.TrimEnd((byte)0).Length - 64)..].IndexOf("\0;"u8) < 0;
        }

        if (bytes is not [0xFF, 0xD8, ..])
        {
            return false;
        }

        // A thumbnail among the segments before the first scan has an end of its own.
        ReadOnlySpan<byte> rest = bytes[2..];
        while (rest is [0xFF, not (0xDA or 0xFF), var high, var low, ..])
        {
            rest = rest[Math.Min(rest.Length, 2 + (high << 8) + low)..];
        }

        return rest.IndexOf([(byte)0xFF, (byte)0xD9]) < 0;
    }
}
