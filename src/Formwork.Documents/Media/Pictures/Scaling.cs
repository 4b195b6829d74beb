namespace Formwork.Documents.Media.Pictures;

/// <summary>Brings pixels to the size and form that a projector takes.</summary>
internal static class Scaling
{
    /// <summary>The same shape with at most some pixels. It goes by area, so that a long receipt keeps its width.</summary>
    public static (int Width, int Height) Within(double width, double height, int area)
    {
        double scale = Math.Min(1, Math.Sqrt(area / (width * height)));
        return (Math.Clamp((int)(width * scale), 1, area), Math.Clamp((int)(height * scale), 1, area));
    }

    /// <summary>Each new pixel is the mean of the area that it covers, so that no thin line falls between samples.</summary>
    /// <param name="pixels">Red, green, blue and straight alpha, row by row.</param>
    /// <param name="oldWidth">The pixels of each of those rows.</param>
    /// <param name="width">The result's width.</param>
    /// <param name="height">The result's height.</param>
    public static PicturePart OnWhite(ReadOnlySpan<byte> pixels, int oldWidth, int width, int height)
    {
        int oldHeight = pixels.Length / 4 / oldWidth;
        byte[] result = new byte[3 * width * height];

        // It sums ink, the distance from white, of which a transparent pixel has none.
        float[] ink = new float[3 * oldWidth];
        for (int y = 0; y < height; y++)
        {
            Array.Clear(ink);
            for (int row = First(y, oldHeight, height); Share(y, row, oldHeight, height) is > 0 and var share; row++)
            {
                AddInk(pixels.Slice(4 * row * oldWidth, 4 * oldWidth), share, ink);
            }

            Narrow(ink, result.AsSpan(3 * y * width, 3 * width));
        }

        return new PicturePart(width, height, result);
    }

    private static int First(long place, long oldCount, long count) => (int)(place * oldCount / count);

    /// <summary>How much of a new row or column an old one makes up.</summary>
    private static float Share(long place, long old, long oldCount, long count) =>
        (float)(Math.Min((place + 1) * oldCount, (old + 1) * count) - Math.Max(place * oldCount, old * count))
        / oldCount;

    private static void AddInk(ReadOnlySpan<byte> row, float share, Span<float> ink)
    {
        for (int from = 0, to = 0; from < row.Length; from += 4, to += 3)
        {
            float weight = share * row[from + 3] / 255;
            ink[to] += weight * (255 - row[from]);
            ink[to + 1] += weight * (255 - row[from + 1]);
            ink[to + 2] += weight * (255 - row[from + 2]);
        }
    }

    private static void Narrow(ReadOnlySpan<float> ink, Span<byte> row)
    {
        static byte Shade(float sum) => (byte)(255.5f - Math.Min(sum, 255));
        (int oldWidth, int width) = (ink.Length / 3, row.Length / 3);
        for (int x = 0; x < width; x++)
        {
            (float red, float green, float blue) = (0, 0, 0);
            for (int old = First(x, oldWidth, width); Share(x, old, oldWidth, width) is > 0 and var share; old++)
            {
                red += share * ink[3 * old];
                green += share * ink[(3 * old) + 1];
                blue += share * ink[(3 * old) + 2];
            }

            (row[3 * x], row[(3 * x) + 1], row[(3 * x) + 2]) = (Shade(red), Shade(green), Shade(blue));
        }
    }
}
