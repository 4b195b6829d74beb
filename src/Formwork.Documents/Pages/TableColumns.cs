namespace Formwork.Documents.Pages;

/// <summary>Words of a line that stand together, apart from the others.</summary>
internal sealed record LineCell(string Text, double Left, double Right);

/// <summary>Finds the columns that the lines of a table share, so that an empty cell keeps its place.</summary>
internal static class TableColumns
{
    /// <summary>Lines of one cell that may come between two rows: headings, and the rest of a long cell.</summary>
    private const int MaxLinesBetween = 3;

    /// <summary>Gives each line's cells, with an empty text for each column that it passes over.</summary>
    public static string[][] Align(List<LineCell>[] lines)
    {
        string[][] aligned = Array.ConvertAll(lines, line => line.ConvertAll(cell => cell.Text).ToArray());
        for (int start = 0; start < lines.Length; start++)
        {
            if (lines[start].Count < 2)
            {
                continue;
            }

            int end = start + 1;
            for (int next = end; next < lines.Length && next - end <= MaxLinesBetween; next++)
            {
                if (lines[next].Count > 1)
                {
                    end = next + 1;
                }
                else if (
                    lines[next][0].Left < lines[end - 1][0].Right
                    && lines[next][0].Right > lines[end - 1][^1].Left
                )
                {
                    // Running text ends a table.
                    break;
                }
            }

            if (end - start > 1 && Find(lines[start..end]) is { } columns)
            {
                // A last row may have one cell too.
                while (
                    end < lines.Length
                    && lines[end] is [var only]
                    && columns.FindAll(column => Overlap(column, only) > 0) is [var own]
                    && own != columns[0]
                    && only.Left > own.Left - 2
                    && only.Right < own.Right + 2
                )
                {
                    end++;
                }

                for (int index = start; index < end; index++)
                {
                    aligned[index] = Place(lines[index], columns) ?? aligned[index];
                }
            }

            start = end - 1;
        }

        return aligned;
    }

    private static double Overlap(Column column, LineCell cell) =>
        Math.Min(column.Right, cell.Right) - Math.Max(column.Left, cell.Left);

    /// <summary>Null where the lines have no columns in common, as in a form or a figure.</summary>
    private static List<Column>? Find(List<LineCell>[] lines)
    {
        var columns = new List<Column>();
        int most = lines.Max(line => line.Count);
        foreach (
            (int row, List<LineCell> line) in lines
                .Index()
                .Where(line => line.Item.Count > 1)
                .OrderByDescending(line => line.Item.Count)
                .ThenByDescending(line => line.Index)
        )
        {
            foreach (LineCell cell in line)
            {
                // A cell that spans columns says nothing of where they are.
                switch (columns.FindAll(column => Overlap(column, cell) > 0))
                {
                    case []:
                        columns.Add(new Column(cell.Left, cell.Right, [row]));
                        break;
                    case [var column] when column.Rows.Add(row):
                        (column.Left, column.Right) = (
                            Math.Min(column.Left, cell.Left),
                            Math.Max(column.Right, cell.Right)
                        );
                        break;
                }
            }

            if (columns.Count > 4 * most)
            {
                return null;
            }
        }

        columns.Sort((one, other) => one.Left.CompareTo(other.Left));
        JoinHeadings(columns);
        return columns.Count <= 2 * most ? columns : null;
    }

    // A heading on the left of its column need not reach the numbers on its right. Two columns that are never both
    // filled, as with debits and credits, stay apart because each has a heading, or because neither has.
    private static void JoinHeadings(List<Column> columns)
    {
        for (int index = 0; index + 1 < columns.Count; index++)
        {
            (Column left, Column right) = (columns[index], columns[index + 1]);
            bool isHeadingAlone =
                left.Rows.SetEquals([0])
                || (right.Rows.SetEquals([0]) && (index + 2 == columns.Count || columns[index + 2].Rows.Contains(0)));
            if (isHeadingAlone && !left.Rows.Overlaps(right.Rows))
            {
                left.Right = right.Right;
                left.Rows.UnionWith(right.Rows);
                columns.RemoveAt(index + 1);
            }
        }
    }

    private static string[]? Place(List<LineCell> line, List<Column> columns)
    {
        var cells = new List<string>();
        foreach ((int index, LineCell cell) in line.Index())
        {
            int column = columns.FindIndex(column => Overlap(column, cell) > 0);
            int last = columns.Count - (line.Count - index);
            if (column < 0)
            {
                return null;
            }

            cells.AddRange(Enumerable.Repeat("", Math.Max(0, Math.Min(column, last) - cells.Count)));
            cells.Add(cell.Text);
        }

        return [.. cells];
    }

    private sealed class Column(double left, double right, HashSet<int> rows)
    {
        public double Left { get; set; } = left;

        public double Right { get; set; } = right;

        public HashSet<int> Rows => rows;
    }
}
