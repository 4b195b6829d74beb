namespace Formwork.Documents.Tables;

/// <summary>The rows that name a table's columns. Above the last may be rows that name groups of columns.</summary>
/// <param name="Start">The index of its first row.</param>
/// <param name="End">The index of the row below it.</param>
/// <param name="Columns">Each column that has a name, as an empty cell of that name.</param>
internal sealed record Header(int Start, int End, IReadOnlyList<(int Column, Cell Heading)> Columns)
{
    private const int MaxRows = 4;

    /// <param name="head">A table's first rows that are not empty. Groups that are found are marked in them.</param>
    /// <param name="options">What is sought.</param>
    public static Header Find(List<GridRow> head, TableOptions options)
    {
        int start = FindMainRow(head, options);
        int end = start + 1;
        while (start > 0 && end - start < MaxRows && Groups(head[start - 1], head[start], isSure: true) is { } above)
        {
            head[--start] = above;
        }

        while (
            end + 1 < head.Count
            && end - start < MaxRows
            && Groups(head[end - 1], head[end], isSure: false) is { } groups
        )
        {
            head[end++ - 1] = groups;
        }

        List<GridRow> rows = head[start..end];
        IEnumerable<int> columns = rows.SelectMany(row => row.Filled).Select(cell => cell.Column).Distinct().Order();
        return new Header(start, end, [.. columns.Select(column => (column, Heading(rows, column)))]);
    }

    private static Cell Heading(List<GridRow> rows, int column)
    {
        string[] parts =
        [
            .. rows.Select(row => Over(row, column)?.Value.Text.ReplaceLineEndings(" ").Trim())
                .Where(part => !string.IsNullOrEmpty(part))
                .Distinct()!,
        ];
        return new Cell(string.Join(' ', parts), "") { ShortName = parts.Length > 1 ? parts[^1] : null };
    }

    /// <summary>The last cell that starts at or before a column, if it reaches that.</summary>
    private static GridCell? Over(GridRow row, int column)
    {
        (int low, int high) = (0, row.Cells.Count);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = row.Cells[middle].Column <= column ? (middle + 1, high) : (low, middle);
        }

        return low > 0 && row.Cells[low - 1].Covers(column) ? row.Cells[low - 1] : null;
    }

    private static int Filled(GridRow row) => row.Filled.Count();

    private static int FindMainRow(List<GridRow> head, TableOptions options)
    {
        // A title fills few of the table's columns.
        int usual = head.GroupBy(Filled).MaxBy(group => (group.Count(), group.Key))!.Key;
        int firstFull = head.FindIndex(row => Filled(row) * 2 > usual);

        // A cell far down may say "text" by chance, so only a name that the user gave is looked for there.
        int named = head.FindIndex(row => options.IsHeader(row.Texts) && (Filled(row) > 1 || usual == 1));
        return
            named >= 0
            && (
                options.TextFields.Count > 0
                || named <= firstFull
                || Filled(head[named]) > Filled(head[firstFull])
                || usual == 1
            )
            ? named
            : firstFull;
    }

    /// <summary>
    /// A row with its groups as merged cells, if it names groups of the next row's columns. Otherwise null.
    /// </summary>
    /// <param name="upper">A row.</param>
    /// <param name="lower">The next one.</param>
    /// <param name="isSure">Whether the lower one is known to be a part of the header, and not a first record.</param>
    private static GridRow? Groups(GridRow upper, GridRow lower, bool isSure)
    {
        GridCell[] cells = [.. upper.Filled];
        GridCell[] below = [.. lower.Filled.Where(cell => !cell.IsFromAbove)];
        string[] Under(GridCell group) =>
            [.. below.Where(cell => group.Covers(cell.Column)).Select(cell => cell.Value.Text.Trim())];
        if (lower.Number != upper.Number + 1 || below.Length < 2 || cells.Length > Limits.HeadRows * 10)
        {
            return null;
        }

        if (cells.All(cell => cell.Columns == 1))
        {
            // A CSV file has no merged cells. There a group shows by the same names under two of them.
            cells =
            [
                .. cells.Select(
                    (cell, index) =>
                        cell with
                        {
                            Columns =
                                (
                                    index + 1 < cells.Length
                                        ? cells[index + 1].Column
                                        : Math.Max(cell.Column, below[^1].Column) + 1
                                ) - cell.Column,
                        }
                ),
            ];
            string[][] names =
            [
                .. cells.Select(Under).Where(group => group.Length > 1 && group.Distinct().Count() == group.Length),
            ];
            return names.Length > 1 && names.Skip(1).Any(names[0].SequenceEqual) ? upper with { Cells = cells } : null;
        }

        // A title is merged over all of the table. Beside a group, a record would fill the cell below a column's name.
        bool isTitle = cells is [var only] && only.Covers(below[0].Column);
        bool hasGroup = cells.Any(cell => Under(cell).Length > 1);
        bool isRecord =
            cells.Any(cell => cell.Columns == 1 && Under(cell).Length > 0)
            || (
                cells.All(cell => cell.Rows == 1) && below.Any(cell => cell.Value.IsJson && cell.Value.Text.Length != 4)
            );
        return hasGroup && !isTitle && (isSure || !isRecord) ? upper : null;
    }
}
