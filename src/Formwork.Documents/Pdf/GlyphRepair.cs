using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Formwork.Documents.Pages;

namespace Formwork.Documents.Pdf;

/// <summary>
/// Makes of what a page draws what a reader takes it for: bold type, accented letters and struck words.
/// </summary>
internal static class GlyphRepair
{
    /// <summary>Glyphs are looked up by their baseline, in bands of this height.</summary>
    private const float BandHeight = 4;

    private const string Accents = "`´ˆ^˜~¯˘˙¨˚˝ˇ¸˛";
    private const string Marks =
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0327\u0328";

    public static void Apply(List<Glyph> list, IReadOnlyList<Box> rules)
    {
        Span<Glyph> glyphs = CollectionsMarshal.AsSpan(list);
        var bands = new Dictionary<long, Band>();
        (bool hasAccents, bool hasRightToLeft) = DropOverprints(glyphs, bands);
        foreach (int angle in rules.Count == 0 ? [] : bands.Values.Select(band => band.Angle).Distinct())
        {
            foreach (Box rule in angle % 90 == 0 ? rules : [])
            {
                Strike(glyphs, bands, rule.Transform(Box.TurningBack(angle)), angle);
            }
        }

        if (hasRightToLeft)
        {
            SortLines(glyphs);
        }

        if (hasAccents)
        {
            JoinAccents(glyphs);
        }
    }

    private static long KeyOf(int angle, float baseline) => ((long)MathF.Floor(baseline / BandHeight) * 360) + angle;

    // Some programs make type bold, or give it a shadow, by drawing it again a hair apart. Letters that are really
    // double stand a whole width apart, however narrow they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (bool HasAccents, bool HasRightToLeft) DropOverprints(
        Span<Glyph> glyphs,
        Dictionary<long, Band> bands
    )
    {
        (bool hasAccents, bool hasRightToLeft) = (false, false);
        (Band? own, Band? above, Band? below, long ownKey) = (null, null, null, long.MinValue);
        for (int index = 0; index < glyphs.Length; index++)
        {
            ref Glyph glyph = ref glyphs[index];
            if (glyph.Letter == ' ' || glyph.IsCropped)
            {
                continue;
            }

            if (KeyOf(glyph.Angle, glyph.Baseline) is var key && key != ownKey)
            {
                own = CollectionsMarshal.GetValueRefOrAddDefault(bands, key, out _) ??= new Band(glyph.Angle);
                bands.TryGetValue(key - 360, out above);
                bands.TryGetValue(key + 360, out below);
                ownKey = key;
            }

            if (HasTwin(own, glyphs, glyph) || HasTwin(above, glyphs, glyph) || HasTwin(below, glyphs, glyph))
            {
                glyph.Letter = '\0';
                continue;
            }

            own!.Members.Add(index);
            own.Reach = Math.Max(own.Reach, glyph.Middle);
            if (glyph.Letter is '^' or '`' or >= '~')
            {
                hasAccents |= MarkOf(glyph.Letter) is not null;
                hasRightToLeft |= Bidi.IsRightToLeft(glyph.Letter);
            }
        }

        return (hasAccents, hasRightToLeft);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasTwin(Band? band, Span<Glyph> glyphs, in Glyph glyph)
    {
        if (band is null || glyph.Left > band.Reach)
        {
            return false;
        }

        foreach (int index in CollectionsMarshal.AsSpan(band.Members))
        {
            ref Glyph other = ref glyphs[index];
            if (
                other.Letter == glyph.Letter
                && Math.Abs(other.Left - glyph.Left) <= Math.Min(0.4f * (glyph.Right - glyph.Left), 0.15f * glyph.Size)
                && Math.Abs(other.Baseline - glyph.Baseline) < 0.15f * glyph.Size
                && Math.Abs(other.Size - glyph.Size) < 0.1f * glyph.Size
                && other.Marks == glyph.Marks
                && !other.SharesPlace(glyph)
            )
            {
                return true;
            }
        }

        return false;
    }

    // A line through the middle of some letters, which ends where they do. A table's rule goes on beyond them.
    private static void Strike(Span<Glyph> glyphs, Dictionary<long, Band> bands, Box rule, int angle)
    {
        if (rule.Width < 2 || rule.Width < 1.5f * rule.Height)
        {
            return;
        }

        float level = -rule.Middle.Y;
        List<int>? struck = null;
        (float left, float right, float size) = (float.MaxValue, float.MinValue, 0);
        for (int step = 0; step < 4; step++)
        {
            if (!bands.TryGetValue(KeyOf(angle, level + (step * BandHeight)), out Band? band))
            {
                continue;
            }

            foreach (int index in CollectionsMarshal.AsSpan(band.Members))
            {
                ref Glyph glyph = ref glyphs[index];
                if (
                    (glyph.Baseline - level) / glyph.Size is > 0.17f and < 0.48f
                    && glyph.Middle > rule.Left
                    && glyph.Middle < rule.Right
                )
                {
                    (struck ??= []).Add(index);
                    (left, right, size) = (Math.Min(left, glyph.Left), Math.Max(right, glyph.Right), glyph.Size);
                }
            }
        }

        if (struck is not null && left - rule.Left < 0.6f * size && rule.Right - right < 0.6f * size)
        {
            foreach (int index in struck)
            {
                glyphs[index].IsStruck = true;
            }
        }
    }

    // PDFium reorders right-to-left text by a guess of its own. The places say how it stands on the page.
    private static void SortLines(Span<Glyph> glyphs)
    {
        for (int start = 0, end = 1; start < glyphs.Length; start = end++)
        {
            bool hasRightToLeft = Bidi.IsRightToLeft(glyphs[start].Letter);
            while (
                end < glyphs.Length
                && glyphs[end].Angle == glyphs[start].Angle
                && Math.Abs(glyphs[end].Baseline - glyphs[start].Baseline) < 0.7f * glyphs[start].Size
            )
            {
                hasRightToLeft |= Bidi.IsRightToLeft(glyphs[end++].Letter);
            }

            if (hasRightToLeft)
            {
                Span<Glyph> line = glyphs[start..end];
                line.ToArray().OrderBy(glyph => glyph.Left).ToArray().CopyTo(line);
                for (int index = 1; index < line.Length; index++)
                {
                    // The ligature of lam and alef has the alef on its left.
                    if (
                        line[index].SharesPlace(line[index - 1])
                        && line[index - 1].Letter == 'ل'
                        && line[index].Letter is 'ا' or 'أ' or 'إ' or 'آ'
                    )
                    {
                        (line[index - 1], line[index]) = (line[index], line[index - 1]);
                    }
                }
            }
        }
    }

    private static char? MarkOf(char letter) =>
        Accents.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int index ? Marks[index]
        : letter is (>= '\u0300' and <= '\u036F') or (>= '\u0591' and <= '\u06ED')
        && char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark
            ? letter
        : null;

    // An accent that stands over or under a letter is that letter's, whether it is drawn before or after it.
    private static void JoinAccents(Span<Glyph> glyphs)
    {
        for (int index = 0; index < glyphs.Length; index++)
        {
            ref Glyph accent = ref glyphs[index];
            if (accent.Letter is not ('^' or '`' or >= '~') || MarkOf(accent.Letter) is not { } mark)
            {
                continue;
            }

            foreach (int near in (ReadOnlySpan<int>)[index - 1, index + 1, index - 2, index + 2, index - 3, index + 3])
            {
                if (near >= 0 && near < glyphs.Length && Bears(glyphs[near], accent))
                {
                    ref Glyph letter = ref glyphs[near];
                    letter.Letter =
                        letter.Letter == 'ı' ? 'i'
                        : letter.Letter == 'ȷ' ? 'j'
                        : letter.Letter;
                    letter.Marks += mark;
                    accent.Letter = '\0';
                    break;
                }
            }
        }
    }

    private static bool Bears(in Glyph letter, in Glyph accent) =>
        char.IsLetter(letter.Letter)
        && MarkOf(letter.Letter) is null
        && letter.Angle == accent.Angle
        && Math.Abs(letter.Baseline - accent.Baseline) < 0.6f * letter.Size
        && accent.Middle > letter.Left
        && accent.Middle <= letter.Right + (accent.Right - accent.Left < 0.01f ? 0.01f : 0);

    private sealed record Band(int Angle)
    {
        public List<int> Members { get; } = [];

        /// <summary>A glyph that starts to the right of this overprints none of them.</summary>
        public float Reach { get; set; } = float.MinValue;
    }
}
