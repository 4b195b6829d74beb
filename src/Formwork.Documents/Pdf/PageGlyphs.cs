using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Formwork.Documents.Writing;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>The characters of a page that can be seen, in the order in which they are drawn.</summary>
internal sealed class PageGlyphs
{
    private readonly Dictionary<nint, SymbolFont?> _fonts = [];
    private readonly nint _text;
    private readonly PageArt _art;
    private Style _style;

    public PageGlyphs(nint page, PageArt art)
    {
        (_text, _art) = (FPDFText_LoadPage(page), art);
        try
        {
            Read(FPDFText_CountChars(_text));
        }
        finally
        {
            FPDFText_ClosePage(_text);
        }
    }

    public List<Glyph> Glyphs { get; } = [];

    /// <summary>How many are cropped, unseen or painted over.</summary>
    public int Hidden { get; private set; }

    /// <summary>How many are only a font's own codes, since it does not say what they mean.</summary>
    public int Unmapped { get; private set; }

    // It runs for each character, and a child process may not live long enough for the compiler's second pass.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(int count)
    {
        Glyphs.Capacity = Math.Max(count, 0);
        for (int index = 0; index < count; index++)
        {
            uint code = FPDFText_GetUnicode(_text, index);
            if (code is ' ' or '\r' or '\n' && FPDFText_IsGenerated(_text, index) == 1)
            {
                EndWord();
                continue;
            }

            nint item = FPDFText_GetTextObject(_text, index);
            if (item != _style.Item)
            {
                _style = StyleOf(item, index, code, count);
            }

            FPDFText_GetCharOrigin(_text, index, out double x, out double y);
            FPDFText_GetLooseCharBox(_text, index, out Rectangle loose);
            Box box = loose.Box;
            if (!IsSeen(box))
            {
                Hidden += code == ' ' ? 0 : 1;
                continue;
            }

            var origin = Vector2.Transform(new Vector2((float)x, (float)y), _style.Turning);
            float right =
                _style.Angle % 90 == 0 && !_style.IsVertical
                    ? box.Transform(_style.Turning).Right
                    : origin.X + (_style.IsVertical ? _style.Size : WidthOf(code) ?? (_style.Size / 2));
            var glyph = new Glyph
            {
                Left = origin.X,
                Right = Math.Max(origin.X, right),
                Baseline = -origin.Y,
                Size = _style.Size,
                Angle = _style.Angle,
                Run = _style.Run,
            };
            if (code > char.MaxValue && code <= 0x10FFFF)
            {
                string pair = char.ConvertFromUtf32((int)code);
                Glyphs.Add(glyph with { Letter = pair[0], Marks = pair[1..] });
            }
            else if (Spell((char)code, index) is not '\0' and var letter)
            {
                Glyphs.Add(glyph with { Letter = letter });
            }
        }
    }

    private bool IsSeen(Box box)
    {
        foreach (Box cover in _style.Covers)
        {
            // A patch beside a line often takes the room above or below its letters, but none of them.
            float margin = 0.3f * Math.Min(box.Height, _style.Size);
            if (cover.Has(box.Middle + new Vector2(0, margin)) && cover.Has(box.Middle - new Vector2(0, margin)))
            {
                return false;
            }
        }

        return _style.Window.Has(box.Middle) || box.Within(_style.Window).Area > 0.25f * box.Area;
    }

    private char Spell(char code, int index)
    {
        bool isUnmapped = FPDFText_HasUnicodeMapError(_text, index) == 1;
        if (_style.Symbols is { } font && (isUnmapped || code >= '\uF000' || font.IsPictures) && font.Find(code) is { } symbol)
        {
            return symbol;
        }

        Unmapped += isUnmapped ? 1 : 0;
        return code switch
        {
            > ' ' and < '\u007F' => code,

            // PDFium's own mark for a hyphen at the end of a line.
            '\u0002' when !isUnmapped => '-',
            '\u00AD' => '-',
            '\u200B' or '\uFEFF' or (>= '\u202A' and <= '\u202E') or '\u200E' or '\u200F' => '\0',
            ' ' => ' ',
            _ when isUnmapped => '\uFFFD',
            _ when char.IsWhiteSpace(code) => ' ',
            _ when char.IsControl(code) => '\uFFFD',
            _ => SymbolFont.Guess(code),
        };
    }

    // PDFium takes a gap for a space. A slanted letter's box reaches into that gap, so its true width is looked up.
    private void EndWord()
    {
        if (CollectionsMarshal.AsSpan(Glyphs) is [.., var before, var last] glyphs && last.Run == _style.Run)
        {
            float width = last.Right - last.Left;
            if (last.Letter is 'f' or 'j' or 'r' or 'y' or 'd' or 'l' or (>= 'A' and <= 'Z') && !last.SharesPlace(before))
            {
                glyphs[^1].Right = last.Left + Math.Clamp(WidthOf(last.Letter) ?? width, width / 2, width);
            }
        }
    }

    private float? WidthOf(uint code) =>
        FPDFFont_GetGlyphWidth(_style.Font, code, _style.Stretch, out float width) != 0 && width > 0 ? width : null;

    private unsafe Style StyleOf(nint item, int index, uint code, int count)
    {
        FPDFText_GetMatrix(_text, index, out Matrix3x2 matrix);
        float stated = (float)FPDFText_GetFontSize(_text, index);
        float along = MathF.Sqrt((matrix.M11 * matrix.M11) + (matrix.M12 * matrix.M12));
        float size = along == 0 ? 0 : Math.Abs(stated * matrix.GetDeterminant() / along);
        float degrees = float.RadiansToDegrees(MathF.Atan2(matrix.M12, matrix.M11)) + (stated < 0 ? 180 : 0);
        bool isVertical = code >= 0x2E80 && degrees == 0 && index + 1 < count && IsAbove(index, index + 1, item, size);
        int angle = isVertical ? 270 : ((int)MathF.Round(degrees / 5) * 5 + 360) % 360;

        // A bitmap font states a size that has nothing to do with its glyphs.
        if (size < 3)
        {
            FPDFText_GetLooseCharBox(_text, index, out Rectangle loose);
            Box box = loose.Box;
            size = Math.Max(box.Width, box.Height) > 3 * size ? Math.Max(1.8f * box.Width, 1.3f * box.Height) : size;
        }

        nint font = FPDFTextObj_GetFont(item);
        if (!_fonts.TryGetValue(font, out SymbolFont? symbols))
        {
            _fonts[font] = symbols = SymbolFont.Named(
                Utf8((buffer, length) => new CULong(FPDFFont_GetBaseFontName(font, buffer, length.Value)))
            );
        }

        (Box window, Box[] covers) = _art.ViewOf(item);
        return new Style(item, _style.Run + 1, font, Math.Max(size, 0.1f), Math.Abs(stated) * along, angle)
        {
            Turning = Box.TurningBack(angle),
            IsVertical = isVertical,
            Symbols = symbols,
            Window = window,
            Covers = covers,
        };
    }

    private bool IsAbove(int index, int next, nint item, float size)
    {
        FPDFText_GetCharOrigin(_text, index, out double x, out double y);
        FPDFText_GetCharOrigin(_text, next, out double nextX, out double nextY);
        return FPDFText_GetTextObject(_text, next) == item && Math.Abs(nextX - x) < size / 4 && y - nextY > size / 2;
    }

    /// <summary>What the characters of one text object share. <c>Stretch</c> is the type's size along its line.</summary>
    private readonly record struct Style(nint Item, int Run, nint Font, float Size, float Stretch, int Angle)
    {
        public Matrix3x2 Turning { get; init; }

        public bool IsVertical { get; init; }

        public SymbolFont? Symbols { get; init; }

        public Box Window { get; init; }

        public Box[] Covers
        {
            get => field ?? [];
            init;
        }
    }
}
