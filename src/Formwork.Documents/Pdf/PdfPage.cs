using System.Globalization;
using System.Numerics;
using Formwork.Documents.Pages;
using Formwork.Documents.Writing;
using static Formwork.Documents.Pdf.Pdfium;

namespace Formwork.Documents.Pdf;

/// <summary>The typed text of one page, and what else it has.</summary>
internal sealed record PdfPage(string Text)
{
    /// <summary>A page that draws this many curved shapes, and has fewer letters, has its text as outlines.</summary>
    private const int OutlineCount = 20;

    /// <summary>The share of a page that the least scan covers, such as a receipt.</summary>
    private const double ScanShare = 0.1;

    /// <summary>
    /// The share of a scan that typed text covers at most: a header, a stamp or some filled-in fields.
    /// </summary>
    private const double TypedShare = 0.06;

    /// <summary>A smaller share is an icon or a bullet.</summary>
    private const double PictureShare = 0.002;

    /// <summary>Whether most of what it says is likely to be in a picture.</summary>
    public bool IsScan { get; private init; }

    public bool HasPictures { get; private init; }

    public bool HasHiddenText { get; private init; }

    /// <summary>Whether a font does not say what some of its glyphs mean.</summary>
    public bool IsFlawed { get; private init; }

    public bool HasValues { get; private init; }

    /// <summary>Null if the page is damaged.</summary>
    public static PdfPage? Read(PdfFile file, int index, Omissions omissions)
    {
        nint page = FPDF_LoadPage(file.Handle, index);
        try
        {
            PageNotes? notes = page == 0 ? null : new PageNotes(file.Handle, page, file.Form, omissions);
            if (notes is { HasDrawnText: true } && FPDFPage_Flatten(page, 0) == 1)
            {
                FPDF_ClosePage(page);
                page = FPDF_LoadPage(file.Handle, index);
            }

            return page == 0 ? null : Read(page, notes!);
        }
        finally
        {
            FPDF_ClosePage(page);
        }
    }

    private static PdfPage Read(nint page, PageNotes notes)
    {
        var art = new PageArt(page);
        var glyphs = new PageGlyphs(page, art);
        int drawn = glyphs.Glyphs.Count;
        GlyphRepair.Apply(glyphs.Glyphs, [.. art.Rules, .. notes.Strikes]);
        Dictionary<int, List<Word>> words = PageWords.Of(glyphs.Glyphs, art.Rules);
        words.TryAdd(90 * FPDFPage_GetRotation(page), []);
        int[] angles = [.. words.Keys.OrderByDescending(angle => words[angle].Count)];
        notes.AddLinks(words[angles[0]], angles[0], art.Page);
        string text = string.Join(
            "\n\n",
            angles
                .Select(angle =>
                    Write(words[angle], angle, art, angle == angles[0] ? notes.Values(angle, art.Page) : [])
                )
                .Where(block => block.Length > 0)
        );

        int illegible = CountIllegible(text);
        bool isGarbled = illegible * 3 > drawn + 3 || (glyphs.Unmapped * 2 > drawn && !HasWords(text));
        bool hasLayer = art.Pictures.Count > 0 && art.HasTextLayer;
        return new PdfPage(isGarbled ? "" : text.Replace("~~ ~~", " ", StringComparison.Ordinal))
        {
            IsScan =
                isGarbled
                || art.Outlines > Math.Max(OutlineCount, 4 * drawn)
                || (!hasLayer && IsMostlyPicture(art, words, drawn)),
            HasPictures = !hasLayer && art.Pictures.Exists(picture => picture.Area > PictureShare * art.Page.Area),
            HasHiddenText = glyphs.Hidden > 0,
            IsFlawed = !isGarbled && (illegible > 0 || glyphs.Unmapped > 0),
            HasValues = notes.HasValues,
        };
    }

    private static string Write(List<Word> words, int angle, PageArt art, IEnumerable<Word> values)
    {
        // A form's values stand among its labels by their places, which must then stay as they are.
        Word[] filled = [.. values];
        List<Box> rules =
            angle % 90 == 0 && filled.Length == 0
                ? art.Rules.ConvertAll(rule => rule.Transform(Box.TurningBack(angle)))
                : [];
        (List<Word> cells, List<Word> others) = BoxedCells.Split(words, rules);
        return PageLayout.Write([.. cells, .. WrappedCells.Unwrap(others), .. filled]);
    }

    private static bool IsMostlyPicture(PageArt art, Dictionary<int, List<Word>> words, int drawn)
    {
        double pictured = Math.Min(art.Page.Area, art.Pictures.Sum(picture => picture.Area));
        if (drawn == 0 || pictured < ScanShare * art.Page.Area)
        {
            return drawn == 0 && pictured > 0;
        }

        (double over, double beside) = (0, 0);
        foreach ((int angle, List<Word> turned) in words)
        {
            foreach (Word word in turned)
            {
                var place = Vector2.Transform(new((float)word.Left, (float)-word.Baseline), Box.TurningBack(-angle));
                double area = (word.Right - word.Left) * word.Size;
                (over, beside) = art.Pictures.Exists(picture => picture.Has(place))
                    ? (over + area, beside)
                    : (over, beside + area);
            }
        }

        return over < TypedShare * pictured && beside < 3 * TypedShare * pictured;
    }

    // A font that does not say what its glyphs mean gives control codes, or code points for private use.
    private static int CountIllegible(string text) =>
        !text.AsSpan().ContainsAnyInRange('\uE000', '\uFFFD')
            ? 0
            : text.Count(letter => letter == '\uFFFD' || char.GetUnicodeCategory(letter) == UnicodeCategory.PrivateUse);

    // Such a font's own codes are often ASCII all the same.
    private static bool HasWords(string text) =>
        text.Count(letter => letter is 'a' or 'e' or 'i' or 'o' or 'u') * 5 > text.Count(char.IsLetter)
        && text.Count(char.IsAsciiLetterOrDigit) * 3 > 2 * text.Count(letter => letter is > ' ' and not '|');
}
