namespace Formwork.Documents.Pages;

/// <summary>
/// Puts a table's cell of several lines on one, level with the rest of its row. Such a cell shows in the order of
/// drawing: its lines come one under the other, and then the drawing goes back up to the cell on its right.
/// </summary>
internal static class WrappedCells
{
    /// <summary>A block with more lines is a column of the page.</summary>
    private const int MaxLines = 8;

    /// <summary>The most type sizes from one line of a cell to the next.</summary>
    private const double MaxStep = 1.6;

    /// <summary>The characters of a line that is likely to have been broken for want of room.</summary>
    private const int FullLength = 20;

    /// <param name="words">In the order of drawing.</param>
    public static IEnumerable<Word> Unwrap(IEnumerable<Word> words)
    {
        IEnumerable<Block> lines = Runs(words, (last, next) =>
                Math.Abs(next.Baseline - last.Baseline) < 0.5 * next.Size
                && next.Left > last.Left
                && !LineText.IsCellGap(last, next)
            )
            .Select(line => new Block(line, 1));
        IEnumerable<Block> cells = Runs(lines, (above, below) =>
                below.Top - above.Top > 0.5 * below.Size
                && below.Top - above.Top < MaxStep * below.Size
                && below.Left < above.Right
                && above.Left < below.Right
            )
            .Select(stack => new Block([.. stack.SelectMany(line => line.Words)], stack.Count));
        return Runs(cells, (left, right) =>
                right.Left > left.Right
                && right.Top < left.Bottom + (right.Size / 2)
                && left.Top < right.Bottom + (right.Size / 2)
            )
            .SelectMany(row =>
                IsWrappedRow(row)
                    ? row.Select(cell => cell.OnOneLine(row.First(single => single.Lines == 1).Top))
                    : row.SelectMany(cell => cell.Words)
            );
    }

    // Blocks side by side may also be a list of labels and a list of their amounts, which belong together line by line.
    private static bool IsWrappedRow(List<Block> row)
    {
        Block[] wrapped = [.. row.Where(cell => cell.Lines > 1)];
        int singles = row.Count - wrapped.Length;
        bool isBelowParagraph =
            row is [{ Lines: > 1 } first, var second, ..] && Math.Abs(second.Top - first.Bottom) < second.Size / 4;
        // A row that ends early, above one that starts late, is drawn in the same order, but its cells are not level.
        double[] levels = wrapped.Length == 0 ? [] : [.. row.Where(cell => cell.Lines == 1).Select(cell => cell.Top)];
        return wrapped.Length > 0
            && singles >= wrapped.Length
            && levels.Max() - levels.Min() < row[0].Size / 2
            && !isBelowParagraph
            && wrapped.All(cell =>
                cell.Lines <= MaxLines
                && cell.Words.Any(word => word.Text.Any(char.IsLetter))
                && (
                    (singles > 1 && cell != row[^1] && cell != row[0])
                    || cell.Words.Sum(word => word.Text.Length + 1) > FullLength * (cell.Lines - 0.5)
                )
            )
            && !row.Any(cell => cell.Words.Any(word => Bidi.HasRightToLeft(word.Text)));
    }

    private static List<List<T>> Runs<T>(IEnumerable<T> items, Func<T, T, bool> continues)
    {
        var runs = new List<List<T>>();
        foreach (T item in items)
        {
            if (runs is [.., var run] && continues(run[^1], item))
            {
                run.Add(item);
            }
            else
            {
                runs.Add([item]);
            }
        }

        return runs;
    }

    private sealed record Block(IReadOnlyList<Word> Words, int Lines)
    {
        public double Left { get; } = Words.Min(word => word.Left);

        public double Right { get; } = Words.Max(word => word.Right);

        /// <summary>The first baseline.</summary>
        public double Top => Words[0].Baseline;

        /// <summary>The last baseline.</summary>
        public double Bottom => Words[^1].Baseline;

        public double Size => Words[0].Size;

        public Word OnOneLine(double baseline) =>
            Words[0] with
            {
                Text = string.Join(' ', Words.Select(word => word.Text)),
                Left = Left,
                Right = Right,
                Baseline = baseline,
            };
    }
}
