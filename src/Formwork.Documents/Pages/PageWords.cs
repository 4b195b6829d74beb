using System.Text;
using UglyToad.PdfPig.Content;
using UglyToad.PdfPig.Core;

namespace Formwork.Documents.Pages;

/// <summary>Joins the letters of a PDF's page into words, in the order in which they are drawn.</summary>
internal static class PageWords
{
    /// <summary>
    /// A gap of this many type sizes is a space. Kerning stays below it, and the tightest spaces above.
    /// </summary>
    private const double SpaceGap = 0.14;

    /// <summary>The same on a page that draws its spaces, where a gap without one is more likely loose type.</summary>
    private const double LooseSpaceGap = 0.22;

    private static readonly string[] Ligatures = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];

    /// <summary>Hebrew, Arabic and the scripts between them, and their presentation forms.</summary>
    public static bool IsRightToLeft(char letter) =>
        letter is (>= '\u0590' and <= '\u08FF') or (>= '\uFB1D' and <= '\uFDFF') or (>= '\uFE70' and <= '\uFEFC')
        && char.IsLetter(letter);

    /// <summary>
    /// The words by the whole degrees that they are turned by, each as it would stand with the page turned back.
    /// </summary>
    public static ILookup<int, Word> Of(IReadOnlyList<Letter> letters)
    {
        double spaces = letters.Count(letter => letter.Value == " ") / (double)letters.Count;
        double spaceGap = spaces > 0.1 ? LooseSpaceGap : SpaceGap;
        var words = new List<(int Angle, List<Word> Letters)>();
        var drawn = new HashSet<(string, double, double)>();
        bool isOpen = false;
        foreach (Letter letter in letters)
        {
            int angle = AngleOf(letter, isOpen ? words[^1].Angle : 0);
            Word next = Place(letter, angle, words.Count);
            if (string.IsNullOrWhiteSpace(next.Text))
            {
                isOpen &= next.Text.Length == 0;
            }
            // Some programs make type bold by drawing it twice, a hair apart.
            else if (
                drawn.Add(
                    (next.Text, Math.Round(next.Left * 10 / next.Size), Math.Round(next.Baseline * 10 / next.Size))
                )
            )
            {
                if (!isOpen || words[^1].Angle != angle || !Follows(words[^1].Letters[^1], next, spaceGap))
                {
                    words.Add((angle, []));
                }

                words[^1].Letters.Add(next with { IsUnspaced = isOpen && spaces > 0.03 });
                isOpen = true;
            }
        }

        return words.ToLookup(word => word.Angle, word => Join(word.Letters));
    }

    private static int AngleOf(Letter letter, int fallback)
    {
        (double across, double up) = (
            letter.EndBaseLine.X - letter.StartBaseLine.X,
            letter.EndBaseLine.Y - letter.StartBaseLine.Y
        );
        return across == 0 && up == 0
            ? fallback
            : (int)(Math.Round(double.RadiansToDegrees(Math.Atan2(up, across)) / 5) * 5 + 360) % 360;
    }

    private static Word Place(Letter letter, int angle, int order)
    {
        (double sine, double cosine) = Math.SinCos(double.DegreesToRadians(angle));
        double Along(PdfPoint point) => (point.X * cosine) + (point.Y * sine);
        double baseline = (letter.StartBaseLine.X * sine) - (letter.StartBaseLine.Y * cosine);

        // A bitmap font states a size that has nothing to do with its glyphs.
        double size = Math.Max(letter.PointSize, Math.Max(Math.Abs(letter.BoundingBox.Height), 1));
        return new Word(
            Spell(letter.Value),
            Along(letter.StartBaseLine),
            Along(letter.EndBaseLine),
            baseline,
            size,
            order
        );
    }

    private static string Spell(string glyph) =>
        glyph switch
        {
            [>= '\uFB00' and <= '\uFB06' and var ligature] => Ligatures[ligature - '\uFB00'],
            "\u00AD" => "-",
            "\u200B" or "\uFEFF" => "",

            // Word draws its bullets from the Symbol and Wingdings fonts, which have no Unicode.
            "\uF0B7" or "\uF0A7" => "•",
            _ => string.Concat(
                glyph
                    .EnumerateRunes()
                    .Select(rune => Rune.IsControl(rune) && !Rune.IsWhiteSpace(rune) ? Rune.ReplacementChar : rune)
            ),
        };

    private static bool Follows(Word last, Word next, double spaceGap) =>
        Math.Abs(next.Baseline - last.Baseline) < 0.3 * next.Size
        && next.Left - last.Right < spaceGap * Math.Max(next.Size, last.Size)
        && last.Left - next.Right < spaceGap * next.Size;

    private static Word Join(List<Word> letters)
    {
        IEnumerable<Word> ordered = letters.Any(letter => letter.Text.Any(IsRightToLeft))
            ? letters.OrderByDescending(letter => letter.Left)
            : letters;
        return letters[0] with
        {
            Text = string.Concat(ordered.Select(letter => letter.Text)).Trim(),
            Left = letters.Min(letter => letter.Left),
            Right = letters.Max(letter => letter.Right),
            Size = letters.Max(letter => letter.Size),
        };
    }
}
