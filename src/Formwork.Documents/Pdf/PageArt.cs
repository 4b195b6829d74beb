using System.Numerics;
using System.Runtime.CompilerServices;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>What a page draws besides its text, and so which of its text can be seen.</summary>
internal sealed class PageArt
{
    /// <summary>A path with more points is a drawing, and not the grid of a table.</summary>
    private const int MaxRulePoints = 1_000;

    /// <summary>A thicker box is no line.</summary>
    private const float MaxRuleWidth = 3;

    /// <summary>A chart may have thousands of boxes, and each text is held against those that could hide it.</summary>
    private const int MaxCovers = 300;

    private readonly Dictionary<nint, TextRun> _runs = [];
    private readonly List<(Box Box, int Order)> _covers = [];

    /// <summary>Everything that is drawn in a colour, against which white type shows.</summary>
    private readonly List<Box> _grounds = [];
    private int _order;

    public PageArt(nint page)
    {
        FPDF_GetPageBoundingBox(page, out Rectangle shown);
        Page = shown.Box;
        for (int index = 0, count = FPDFPage_CountObjects(page); index < count; index++)
        {
            Add(FPDFPage_GetObject(page, index), Matrix3x2.Identity, Page, isOpaque: true);
        }
    }

    /// <summary>The part of the page that is shown.</summary>
    public Box Page { get; }

    /// <summary>In the order of drawing.</summary>
    public List<TextRun> Runs { get; } = [];

    public List<Box> Pictures { get; } = [];

    /// <summary>Level and upright lines.</summary>
    public List<Box> Rules { get; } = [];

    /// <summary>The paths that have the many points of a letter's outline.</summary>
    public int Outlines { get; private set; }

    /// <summary>Whether it has the unseen text that a scanner's own OCR lays over a picture.</summary>
    public bool HasTextLayer => Runs.Exists(run => run.Ink == Ink.None && IsOnPicture(run));

    public TextRun? RunOf(nint item) => _runs.GetValueOrDefault(item);

    /// <summary>Whether a text stands out from what is behind it, or stands for the picture there.</summary>
    public bool Shows(TextRun run) =>
        run.Ink switch
        {
            Ink.Coloured => true,
            Ink.White => _grounds.Exists(run.Box.Touches),
            _ => IsOnPicture(run),
        };

    /// <summary>The boxes that are painted over a text.</summary>
    public Box[] CoversOf(TextRun run)
    {
        Box[] covers = [];
        for (int index = _covers.Count - 1; index >= 0 && _covers[index].Order > run.Order; index--)
        {
            covers = _covers[index].Box.Touches(run.Box) ? [.. covers, _covers[index].Box] : covers;
        }

        return covers;
    }

    private static Ink InkOf(bool isKnown, uint red, uint green, uint blue, uint alpha) =>
        !isKnown ? Ink.Coloured
        : alpha == 0 ? Ink.None
        : Math.Min(red, Math.Min(green, blue)) >= 250 ? Ink.White
        : Ink.Coloured;

    private static Ink FillOf(nint item) =>
        InkOf(FPDFPageObj_GetFillColor(item, out uint r, out uint g, out uint b, out uint a) != 0, r, g, b, a);

    private static Ink StrokeOf(nint item) =>
        InkOf(FPDFPageObj_GetStrokeColor(item, out uint r, out uint g, out uint b, out uint a) != 0, r, g, b, a);

    private static Vector2 PointOf(nint segment, Matrix3x2 matrix)
    {
        FPDFPathSegment_GetPoint(segment, out float x, out float y);
        return Vector2.Transform(new Vector2(x, y), matrix);
    }

    /// <summary>The box that an object is clipped to, and whether it is clipped to just that.</summary>
    private static (Box Box, bool IsExact) Clip(nint item, Matrix3x2 matrix, Box window)
    {
        nint clip = FPDFPageObj_GetClipPath(item);
        bool isExact = true;
        for (int path = 0, paths = clip == 0 ? 0 : FPDFClipPath_CountPaths(clip); path < paths; path++)
        {
            int points = FPDFClipPath_CountPathSegments(clip, path);
            isExact &= points <= 5;
            if (points is > 0 and <= 64)
            {
                Box box = Box.Nothing;
                for (int index = 0; index < points; index++)
                {
                    Vector2 point = PointOf(FPDFClipPath_GetPathSegment(clip, path, index), matrix);
                    box = box.With(Box.Around(point, point));
                }

                window = window.Within(box);
            }
        }

        return (window, isExact);
    }

    private bool IsOnPicture(TextRun run) => Pictures.Exists(picture => picture.Has(run.Box.Middle));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(nint item, Matrix3x2 matrix, Box window, bool isOpaque)
    {
        const int Text = 1;
        const int Path = 2;
        const int Image = 3;
        const int Form = 5;
        FPDFPageObj_GetBounds(item, out float left, out float bottom, out float right, out float top);
        Box box = new Box(left, bottom, right, top).Transform(matrix);
        _order++;
        switch (FPDFPageObj_GetType(item))
        {
            case Text:
                Ink ink = FPDFTextObj_GetTextRenderMode(item) switch
                {
                    0 => FillOf(item),
                    3 => Ink.None,
                    _ => Ink.Coloured,
                };
                Runs.Add(_runs[item] = new TextRun(box, Clip(item, matrix, window).Box, ink, _order));
                break;
            case Path:
                AddPath(item, box, matrix, window, isOpaque);
                break;
            case Form:
                FPDFPageObj_GetMatrix(item, out Matrix3x2 own);
                (Box inner, bool isExact) = Clip(item, matrix, window);
                isOpaque &= isExact && FPDFPageObj_HasTransparency(item) == 0;
                for (int index = 0, count = FPDFFormObj_CountObjects(item); index < count; index++)
                {
                    Add(FPDFFormObj_GetObject(item, new((uint)index)), own * matrix, inner, isOpaque);
                }

                break;
            case var type:
                _grounds.Add(box);
                if (type == Image && box.Within(Clip(item, matrix, window).Box) is { Area: > 0 } picture)
                {
                    Pictures.Add(picture);
                }

                break;
        }
    }

    private void AddPath(nint path, Box box, Matrix3x2 matrix, Box window, bool isOpaque)
    {
        FPDFPath_GetDrawMode(path, out int fillMode, out int isStroked);
        Ink fill = fillMode == 0 ? Ink.None : FillOf(path);
        bool isLined = isStroked != 0 && StrokeOf(path) == Ink.Coloured;
        int points = FPDFPath_CountSegments(path);
        bool isThin = Math.Min(box.Width, box.Height) <= MaxRuleWidth;
        Outlines += fill == Ink.Coloured && points > 10 ? 1 + (points / 50) : 0;
        if (fill == Ink.Coloured || (isLined && FPDFPageObj_GetStrokeWidth(path, out float width) != 0 && width > 4))
        {
            _grounds.Add(box);
        }

        if (isThin && (isLined || fill == Ink.Coloured))
        {
            Rules.Add(box);
        }
        else if (isLined && points <= MaxRulePoints)
        {
            Rules.AddRange(Sides(path, points, matrix).Where(side => Math.Min(side.Width, side.Height) < 0.5f));
        }

        // A blot or a white patch. Any other colour may stand for a pattern that has gaps.
        if (
            !isThin
            && isOpaque
            && points is 4 or 5
            && fill != Ink.None
            && _runs.Count > 0
            && _covers.Count < MaxCovers
            && FPDFPageObj_GetFillColor(path, out uint red, out uint green, out uint blue, out _) != 0
            && (fill == Ink.White || red + green + blue == 0)
            && FPDFPageObj_HasTransparency(path) == 0
            && Sides(path, points, matrix).All(side => Math.Min(side.Width, side.Height) < 0.5f)
            && Clip(path, matrix, window) is (var clip, IsExact: true)
        )
        {
            _covers.Add((box.Within(clip), _order));
        }
    }

    private static IEnumerable<Box> Sides(nint path, int points, Matrix3x2 matrix)
    {
        const int LineTo = 0;
        FPDFPageObj_GetMatrix(path, out Matrix3x2 own);
        Vector2 last = default;
        for (int index = 0; index < points; index++)
        {
            nint segment = FPDFPath_GetPathSegment(path, index);
            Vector2 point = PointOf(segment, own * matrix);
            if (index > 0 && FPDFPathSegment_GetType(segment) == LineTo)
            {
                yield return Box.Around(last, point);
            }

            last = point;
        }
    }
}
