using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Formwork.Documents.Writing;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>The characters of a page that can be seen, in the order in which they are drawn.</summary>
internal sealed class PageGlyphs
{
    /// <summary>More than PDFium looks back over.</summary>
    private const int MaxUnseen = 32;

    private readonly Dictionary<nint, SymbolFont?> _fonts = [];

    /// <summary>The characters as PDFium gives them. Those of one run are linked.</summary>
    private readonly List<Character> _read = [];

    /// <summary>The last few characters that cannot be seen.</summary>
    private readonly Queue<Character> _unseen = [];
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

        Arrange();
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
        Glyphs.Capacity = _read.Capacity = Math.Max(count, 0);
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
            };
            string? pair = code is > char.MaxValue and <= 0x10FFFF ? char.ConvertFromUtf32((int)code) : null;
            (glyph.Letter, glyph.Marks) = (pair?[0] ?? Spell((char)code, index), pair?[1..]);
            if (_style.Run is { } run)
            {
                if (run.Last >= 0)
                {
                    CollectionsMarshal.AsSpan(_read)[run.Last].Next = _read.Count;
                }

                (run.First, run.Last) = (run.First < 0 ? _read.Count : run.First, _read.Count);
                _read.Add(
                    new Character
                    {
                        Glyph = glyph,
                        Box = box,
                        Next = -1,
                    }
                );
            }
        }
    }

    // PDFium sorts the runs of a line by their places, which shuffles letters that overlap. It also passes over a space
    // that is a run of its own, and over a run that is like one just before it, even the second f of a slanted "ff".
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrange()
    {
        List<TextRun> runs = _art.Runs;
        Span<Character> read = CollectionsMarshal.AsSpan(_read);
        for (int index = 0; index < runs.Count; index++)
        {
            TextRun run = runs[index];
            int start = Glyphs.Count;
            if ((run.First >= 0 ? run : FindTwin(runs, index)) is not { } source)
            {
                if (run.Box.Area == 0 && Glyphs.Count > 0)
                {
                    Glyphs.Add(Glyphs[^1] with { Letter = ' ', Marks = null, Left = Glyphs[^1].Right, Run = -1 });
                }

                Restore(run, start);
                continue;
            }

            (bool shows, Box[] covers) = (_art.Shows(run), _art.CoversOf(run));
            Vector2 step = run.Box.Middle - source.Box.Middle;
            for (int next = source.First; next >= 0; next = read[next].Next)
            {
                (Glyph glyph, Box box) = (read[next].Glyph, read[next].Box);
                if (step != default)
                {
                    var along = Vector2.Transform(step, Box.TurningBack(glyph.Angle));
                    (glyph.Left, glyph.Right, glyph.Baseline) = (
                        glyph.Left + along.X,
                        glyph.Right + along.X,
                        glyph.Baseline - along.Y
                    );
                    box = box.Transform(Matrix3x2.CreateTranslation(step));
                }

                glyph.Run = run.Order;
                glyph.IsCropped = !run.Window.Has(box.Middle) && box.Within(run.Window).Area <= 0.25f * box.Area;
                bool isHidden = !shows || (covers.Length > 0 && IsCovered(box, glyph.Size, covers));
                Hidden += (isHidden || glyph.IsCropped) && glyph.Letter != ' ' ? 1 : 0;
                if (!isHidden)
                {
                    Glyphs.Add(glyph);
                }
                else if (glyph.Letter != ' ')
                {
                    _unseen.Enqueue(new Character { Glyph = glyph, Box = box });
                    _ = _unseen.Count > MaxUnseen && _unseen.TryDequeue(out _);
                }
            }

            Restore(run, start);
        }
    }

    // PDFium also passes over a letter that stands on the same letter. Where 39.00 is painted over and 46.00 is typed
    // in its place, the run is left with 46, and a hole where the unseen letters are.
    private void Restore(TextRun run, int start)
    {
        if (_unseen.Count == 0 || run.Box.Area == 0 || !_art.Shows(run) || _art.CoversOf(run).Length > 0)
        {
            return;
        }

        foreach (Character unseen in _unseen)
        {
            Glyph lost = unseen.Glyph;
            float margin = (lost.Right - lost.Left) / 4;
            bool isWithin =
                unseen.Box.Middle.X > run.Box.Left
                && unseen.Box.Middle.X < run.Box.Right
                && run.Box.Has(unseen.Box.Middle with { X = run.Box.Left });
            if (
                lost.Run != run.Order
                && isWithin
                && Glyphs.FindIndex(start, own =>
                    Math.Abs(own.Baseline - lost.Baseline) > 0.1f * lost.Size
                    || (own.Left < lost.Right - margin && own.Right > lost.Left + margin)
                ) < 0
            )
            {
                int place = Glyphs.FindIndex(start, own => own.Left > lost.Left);
                Glyphs.Insert(place < 0 ? Glyphs.Count : place, lost with { Run = run.Order });
            }
        }
    }

    private static TextRun? FindTwin(List<TextRun> runs, int index)
    {
        const int Reach = 6;
        Box box = runs[index].Box;
        for (int earlier = index - 1; earlier >= Math.Max(0, index - Reach) && box.Area > 0; earlier--)
        {
            Box other = runs[earlier].Box;
            if (
                runs[earlier].First >= 0
                && other.Touches(box)
                && Math.Abs(other.Width - box.Width) + Math.Abs(other.Height - box.Height) < 0.02f
            )
            {
                return runs[earlier];
            }
        }

        return null;
    }

    // A patch beside a line often takes the room above or below its letters, but none of them.
    private static bool IsCovered(Box box, float size, Box[] covers)
    {
        var margin = new Vector2(0, 0.3f * Math.Min(box.Height, size));
        return Array.Exists(covers, cover => cover.Has(box.Middle + margin) && cover.Has(box.Middle - margin));
    }

    private char Spell(char code, int index)
    {
        bool isUnmapped = FPDFText_HasUnicodeMapError(_text, index) == 1;
        if (
            _style.Symbols is { } font
            && (isUnmapped || code >= '\uF000' || font.IsPictures)
            && font.Find(code) is { } symbol
        )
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
        if (CollectionsMarshal.AsSpan(_read) is [.., { Glyph: var before }, { Glyph: var last }] read)
        {
            float width = last.Right - last.Left;
            if (
                last.Letter is 'f' or 'j' or 'r' or 'y' or 'd' or 'l' or (>= 'A' and <= 'Z')
                && !last.SharesPlace(before)
            )
            {
                read[^1].Glyph.Right = last.Left + Math.Clamp(WidthOf(last.Letter) ?? width, width / 2, width);
            }
        }
    }

    private float? WidthOf(uint code) =>
        FPDFFont_GetGlyphWidth(_style.Font, code, _style.Stretch, out float width) != 0 && width > 0 ? width : null;

    private unsafe SymbolFont? SymbolsOf(nint font) =>
        _fonts.TryGetValue(font, out SymbolFont? known)
            ? known
            : _fonts[font] = SymbolFont.Named(
                Utf8((buffer, length) => new CULong(FPDFFont_GetBaseFontName(font, buffer, length.Value)))
            );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Style StyleOf(nint item, int index, uint code, int count)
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
        SymbolFont? symbols = font == _style.Font ? _style.Symbols : SymbolsOf(font);
        return new Style(item, _art.RunOf(item), font, Math.Max(size, 0.1f), Math.Abs(stated) * along, angle)
        {
            Turning = angle == 0 ? Matrix3x2.Identity : Box.TurningBack(angle),
            IsVertical = isVertical,
            Symbols = symbols,
        };
    }

    private bool IsAbove(int index, int next, nint item, float size)
    {
        FPDFText_GetCharOrigin(_text, index, out double x, out double y);
        FPDFText_GetCharOrigin(_text, next, out double nextX, out double nextY);
        return FPDFText_GetTextObject(_text, next) == item && Math.Abs(nextX - x) < size / 4 && y - nextY > size / 2;
    }

    /// <summary>
    /// What the characters of one text object share. <c>Stretch</c> is the type's size along its line.
    /// </summary>
    private readonly record struct Style(nint Item, TextRun? Run, nint Font, float Size, float Stretch, int Angle)
    {
        public Matrix3x2 Turning { get; init; }

        public bool IsVertical { get; init; }

        public SymbolFont? Symbols { get; init; }
    }

    private struct Character
    {
        public Glyph Glyph;

        /// <summary>Around its line's height and its own width, on the page as it is.</summary>
        public Box Box;

        /// <summary>The next one of its run, or -1.</summary>
        public int Next;
    }
}
