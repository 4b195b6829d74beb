using Formwork.Documents.Pages;

namespace Formwork.Documents.Pdf;

/// <summary>
/// Reads a table whose cells have lines all around them. The lines say which words are one cell, however these are
/// wrapped or set within it, and which cells span several rows.
/// </summary>
internal static class BoxedCells
{
    /// <summary>Lines that are closer than this are one, and a line reaches this much beyond its ends.</summary>
    private const float Slack = 2;

    /// <summary>A page with more is a drawing.</summary>
    private const int MaxRules = 4_000;

    /// <summary>A box with more lines is a part of a page, and no cell.</summary>
    private const int MaxLines = 12;

    /// <summary>
    /// Gives each cell of such a row as one word, level with the others, and apart from them all other words.
    /// </summary>
    public static (List<Word> Cells, List<Word> Others) Split(List<Word> words, IReadOnlyList<Box> rules)
    {
        Box[] upright = [.. rules.Where(rule => rule.Height > Math.Max(5, 2 * rule.Width))];
        Box[] level = [.. rules.Where(rule => rule.Width > Math.Max(5, 2 * rule.Height))];
        if (upright.Length < 3 || level.Length < 3 || rules.Count > MaxRules)
        {
            return ([], words);
        }

        var boxes = new List<(Box Box, List<Word> Words)>();
        foreach (Word word in words)
        {
            var middle = new System.Numerics.Vector2(
                (float)(word.Left + word.Right) / 2,
                (float)((word.Size / 3) - word.Baseline)
            );
            if (boxes is [.., var last] && last.Box.Has(middle))
            {
                last.Words.Add(word);
            }
            else if (Around(middle.X, middle.Y, upright, level) is { } box)
            {
                int index = boxes.FindLastIndex(known => known.Box.Has(middle));
                boxes.AddRange(index < 0 ? [(box, [])] : []);
                boxes[index < 0 ? ^1 : index].Words.Add(word);
            }
        }

        var cells = new List<Word>();
        var taken = new HashSet<Word>(ReferenceEqualityComparer.Instance);
        foreach (List<(Box Box, List<Word> Words)> band in Bands(boxes))
        {
            Word[][][] lines = [.. band.Select(cell => PageLayout.Lines([.. cell.Words]))];
            if (!IsOneRow(lines, band.ConvertAll(cell => cell.Box)))
            {
                continue;
            }

            foreach (((Box box, List<Word> own), Word[][] cell) in band.Zip(lines))
            {
                string text = Hyphens.OnOneLine(
                    cell.Select(line => string.Join(' ', LineText.Cells(line, new()).Select(part => part.Text)))
                );
                taken.UnionWith(own);
                cells.AddRange(
                    Tops(band)
                        .Where(top => top <= box.Top + Slack && top > box.Bottom + Slack)
                        .Select(top => new Word(
                            text,
                            box.Left + Slack,
                            box.Right - Slack,
                            band[0].Words[0].Size - top,
                            band[0].Words[0].Size,
                            band[0].Words[0].Order
                        )
                        {
                            RuledAt = box.Left,
                        })
                );
            }
        }

        return (cells, words.FindAll(word => !taken.Contains(word)));
    }

    private static Box? Around(float x, float y, Box[] upright, Box[] level)
    {
        (float left, float bottom, float right, float top) = (
            float.MinValue,
            float.MinValue,
            float.MaxValue,
            float.MaxValue
        );
        foreach (Box rule in upright)
        {
            float place = rule.Middle.X;
            (left, right) =
                rule.Bottom > y || rule.Top < y ? (left, right)
                : place < x ? (Math.Max(left, place), right)
                : (left, Math.Min(right, place));
        }

        // A line under some words ends before the cell does.
        foreach (Box rule in level)
        {
            float place = rule.Middle.Y;
            bool isSide = rule.Left <= x && rule.Right >= x && rule.Left <= left + Slack && rule.Right >= right - Slack;
            (bottom, top) =
                !isSide ? (bottom, top)
                : place < y ? (Math.Max(bottom, place), top)
                : (bottom, Math.Min(top, place));
        }

        return bottom == float.MinValue || top == float.MaxValue ? null : new Box(left, bottom, right, top);
    }

    /// <summary>The boxes that stand beside each other, with those beside a tall one.</summary>
    private static IEnumerable<List<(Box Box, List<Word> Words)>> Bands(List<(Box Box, List<Word> Words)> boxes)
    {
        (List<(Box Box, List<Word> Words)> band, float bottom) = ([], float.MaxValue);
        foreach ((Box Box, List<Word> Words) cell in boxes.OrderByDescending(cell => cell.Box.Top))
        {
            if (band.Count > 0 && cell.Box.Top < bottom + Slack)
            {
                yield return band;
                band = [];
            }

            band.Add(cell);
            bottom = Math.Min(bottom, cell.Box.Bottom);
        }

        yield return band;
    }

    private static IEnumerable<float> Tops(List<(Box Box, List<Word> Words)> band) =>
        band.Select(cell => cell.Box.Top).Where((top, index) => index == 0 || band[index - 1].Box.Top - top > Slack);

    // Many invoices have lines between their columns but not between their rows, and a form has a label above each
    // value. There the lines of one box do not belong together.
    private static bool IsOneRow(Word[][][] cells, List<Box> boxes)
    {
        bool spans = boxes.Exists(box => Math.Abs(box.Height - boxes[0].Height) > Slack);
        bool IsList(Word[][] lines) =>
            lines.Length > 1 && lines.Count(line => !line.Any(word => word.Text.Any(char.IsLetter))) > 1;
        return cells.Length > 1
            && (spans || cells.Any(lines => lines.Length > 1))
            && cells.Any(lines => lines.Length == 1)
            && !cells.Any(lines =>
                lines.Length > MaxLines
                || IsList(lines)
                || lines.Any(line =>
                    LineText.Cells(line, new()).Count > 1 || line.Any(word => Bidi.HasRightToLeft(word.Text))
                )
            );
    }
}
