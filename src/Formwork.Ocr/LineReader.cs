using RapidOcrNet;
using SkiaSharp;

namespace Formwork.Ocr;

/// <summary>A line of text, placed as on a straight page whose type is about ten units high.</summary>
internal sealed record Line(string Text, double Left, double Right, double Baseline, double Size);

/// <summary>Finds and reads the lines of a picture, however it lay on the scanner.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>The finder's boxes have a margin, and are about this many times the type's size.</summary>
    private const double BoxHeight = 1.3;

    /// <summary>Below this a line is a smudge. It is the library's own default.</summary>
    private const double MinSureness = 0.5;

    /// <summary>Latin print is read more surely than this, even on a crumpled receipt.</summary>
    private const double ScriptSureness = 0.88;

    // The library's default of 1,024 loses the small print of a whole page.
    private static readonly RapidOcrOptions Options = RapidOcrOptions.Default with
    {
        ImgResize = 1600,
        MostAngle = true,
        TextScore = 0,
    };

    private readonly RapidOcr _engine = new();

    public LineReader()
    {
        // The library looks for its models under the working folder.
        Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        _engine.InitModels();
    }

    public (Line[] Lines, bool HasUnknownScript) Read(SKBitmap picture)
    {
        TextBlock[] blocks = Find(picture);

        // Lines are lost on a page that is not upright, so it is turned and read again: at most once for lying on its
        // side, and once on its head.
        for (int degrees = 0, turns = 0; turns < 2 && (IsSideways(blocks) || IsUpsideDown(blocks)); turns++)
        {
            degrees = (degrees + (IsSideways(blocks) ? 90 : 0) + (IsUpsideDown(blocks) ? 180 : 0)) % 360;
            using SKBitmap turned = Pictures.Turn(picture, degrees);
            blocks = Find(turned);
        }

        bool isUnknown = HasUnknownScript(blocks);
        blocks =
        [
            .. blocks.Where(block =>
                !string.IsNullOrWhiteSpace(block.Text)
                && (isUnknown ? !IsDoubtful(block) : Sureness(block) >= MinSureness)
            ),
        ];
        return (blocks.Length == 0 ? [] : Place(blocks), isUnknown);
    }

    public void Dispose() => _engine.Dispose();

    private static double Sureness(TextBlock block) => block.CharScores is [_, ..] scores ? scores.Average() : 0;

    // In another script it passes over most letters, or takes them for Latin ones without being sure.
    private static bool IsDoubtful(TextBlock block) =>
        Sureness(block) < ScriptSureness
        || block.Text.Count(letter => letter != ' ') < 0.6 * Width(block) / Height(block);

    private static bool HasUnknownScript(TextBlock[] blocks)
    {
        TextBlock[] lines = [.. blocks.Where(block => Width(block) > 3 * Height(block))];
        return lines.Where(IsDoubtful).Sum(Width) > 0.3 * lines.Sum(Width);
    }

    private static Line[] Place(TextBlock[] blocks)
    {
        double slant = Median(
            blocks
                .Where(block => Width(block) > 4 * Height(block))
                .Select(block =>
                    Math.Atan2(block.BoxPoints[1].Y - block.BoxPoints[0].Y, block.BoxPoints[1].X - block.BoxPoints[0].X)
                )
        );
        (double sine, double cosine) = Math.SinCos(slant + (IsUpsideDown(blocks) ? Math.PI : 0));
        double scale = 10 * BoxHeight / Math.Max(1, Median(blocks.Select(Height)));
        return
        [
            .. blocks.Select(block =>
            {
                double across = block.BoxPoints.Average(point => (point.X * cosine) + (point.Y * sine)) * scale;
                double down = block.BoxPoints.Average(point => (point.Y * cosine) - (point.X * sine)) * scale;
                double size = Math.Max(1, Height(block) * scale / BoxHeight);
                double reach = Math.Max(0, (Width(block) * scale / 2) - (size * (BoxHeight - 1) / 2));
                return new Line(block.Text.Trim(), across - reach, across + reach, down + (size / 3), size);
            }),
        ];
    }

    private static bool IsSideways(TextBlock[] blocks) =>
        blocks.Sum(block => Height(block) > Width(block) ? block.Text.Length : -block.Text.Length) > 0;

    private static bool IsUpsideDown(TextBlock[] blocks) =>
        blocks.Count(block => block.AngleIndex == 1) * 2 > blocks.Length;

    private static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : 0;

    private static double Width(TextBlock block) => SKPoint.Distance(block.BoxPoints[0], block.BoxPoints[1]);

    private static double Height(TextBlock block) => SKPoint.Distance(block.BoxPoints[0], block.BoxPoints[3]);

    private TextBlock[] Find(SKBitmap picture) => _engine.Detect(picture, Options).TextBlocks;
}
