using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Formwork.Documents.Pages;
using Formwork.Documents.Writing;

namespace Formwork.Documents.Pdf;

/// <summary>Joins the glyphs of a PDF's page into words, in the order in which they are drawn.</summary>
internal static class PageWords
{
    /// <summary>
    /// A gap of this many type sizes is a space. Kerning stays below it, and the tightest spaces above.
    /// </summary>
    private const float SpaceGap = 0.13f;

    /// <summary>The same on a page that draws its spaces, where a gap without one is more likely loose type.</summary>
    private const float LooseSpaceGap = 0.2f;

    /// <summary>
    /// The words by the whole degrees that they are turned by, each as it would stand with the page turned back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<int, List<Word>> Of(List<Glyph> list, IReadOnlyList<Box> rules)
    {
        Span<Glyph> glyphs = CollectionsMarshal.AsSpan(list);
        (int count, int spaces) = (0, 0);
        foreach (ref Glyph glyph in glyphs)
        {
            if (glyph.Letter != '\0')
            {
                spaces += glyph.Letter == ' ' ? 1 : 0;
                glyphs[count++] = glyph;
            }
        }

        float spaceGap = spaces > count / 10 ? LooseSpaceGap : SpaceGap;
        var words = new Dictionary<int, List<Word>>();
        var text = new StringBuilder();
        for (int start = 0, end = 1; start < count; start = end++)
        {
            if (glyphs[start].Letter == ' ')
            {
                continue;
            }

            while (end < count && glyphs[end].Letter != ' ' && Follows(glyphs[end - 1], glyphs[end], spaceGap))
            {
                end++;
            }

            // A word that the edge cuts through is kept whole, or 1450 would become 450.
            int shown = start;
            while (shown < end && glyphs[shown].IsCropped)
            {
                shown++;
            }

            if (shown == end)
            {
                continue;
            }

            bool isUnspaced = start > 0 && glyphs[start - 1].Letter != ' ' && spaces > count / 33;
            (CollectionsMarshal.GetValueRefOrAddDefault(words, glyphs[start].Angle, out _) ??= []).Add(
                Join(glyphs[start..end], start, isUnspaced, text)
            );
        }

        foreach ((int angle, List<Word> turned) in words)
        {
            MarkRuled(turned, angle % 90 == 0 ? rules : [], angle);
        }

        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Follows(in Glyph last, in Glyph next, float spaceGap)
    {
        (float small, float large) = (Math.Min(last.Size, next.Size), Math.Max(last.Size, next.Size));
        float step = Math.Abs(next.Baseline - last.Baseline);
        return last.Angle == next.Angle
            && (step < 0.3f * small || (step < 0.62f * large && small > 0.4f * large && next.Left > last.Middle))
            && next.Left - last.Right < spaceGap * large
            && last.Left - next.Right < spaceGap * next.Size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Word Join(ReadOnlySpan<Glyph> glyphs, int order, bool isUnspaced, StringBuilder text)
    {
        Glyph main = glyphs[0];
        (float left, float right) = (main.Left, main.Right);
        foreach (ref readonly Glyph glyph in glyphs)
        {
            main = glyph.Size > 1.05f * main.Size ? glyph : main;
            (left, right) = (Math.Min(left, glyph.Left), Math.Max(right, glyph.Right));
        }

        text.Clear();
        for (int start = 0, end = 0; start < glyphs.Length; start = end)
        {
            (int level, bool isStruck, int mark) = (LevelOf(glyphs[start], main), glyphs[start].IsStruck, text.Length);
            for (
                ;
                end < glyphs.Length && LevelOf(glyphs[end], main) == level && glyphs[end].IsStruck == isStruck;
                end++
            )
            {
                text.Append(glyphs[end].Letter).Append(glyphs[end].Marks);
            }

            if (level != 0)
            {
                Scripts.Shift(text, mark, isRaised: level > 0);
            }

            if (isStruck)
            {
                Scripts.Strike(text, mark);
            }
        }

        return new Word(text.ToString(), left, right, main.Baseline, main.Size, order) { IsUnspaced = isUnspaced };
    }

    /// <summary>1 for a superscript, and -1 for a subscript.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LevelOf(in Glyph glyph, in Glyph main)
    {
        float rise = (main.Baseline - glyph.Baseline) / main.Size;
        return glyph.Size < 0.9f * main.Size
                ? (
                    rise > 0.15f ? 1
                    : rise < -0.08f ? -1
                    : 0
                )
            : rise > 0.25f ? 1
            : rise < -0.25f ? -1
            : 0;
    }

    // An upright line between two words parts two cells, however close they stand.
    private static void MarkRuled(List<Word> words, IReadOnlyList<Box> rules, int angle)
    {
        Box[] upright =
        [
            .. rules
                .Select(rule => rule.Transform(Box.TurningBack(angle)))
                .Where(rule => rule.Height > Math.Max(5, 2 * rule.Width)),
        ];
        float[] places = Array.ConvertAll(upright, rule => rule.Middle.X);
        Array.Sort(places, upright);
        for (int index = 1; index < words.Count && upright.Length > 0; index++)
        {
            (Word before, Word after) = (words[index - 1], words[index]);
            int found = Array.BinarySearch(places, (float)before.Right - 0.01f);
            for (int next = found < 0 ? ~found : found; next < places.Length && places[next] < after.Left; next++)
            {
                if (
                    upright[next].Bottom < -after.Baseline + 1
                    && upright[next].Top > (0.6 * after.Size) - after.Baseline
                )
                {
                    words[index] = after with { RuledAt = places[next] };
                }
            }
        }
    }
}
