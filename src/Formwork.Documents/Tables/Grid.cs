namespace Formwork.Documents.Tables;

/// <summary>Names the cells of a CSV file or a sheet by its header.</summary>
internal static class Grid
{
    /// <param name="rows">All of its rows.</param>
    /// <param name="place">Names a row by its number, for a message.</param>
    /// <param name="options">What is sought.</param>
    /// <param name="hasSeparators">
    /// Whether a cell beyond the header's is likely a text that a separator has split.
    /// </param>
    public static IEnumerable<TableRow> Read(
        IEnumerable<GridRow> rows,
        Func<int, string> place,
        TableOptions options,
        bool hasSeparators
    )
    {
        using IEnumerator<GridRow> rest = rows.Where(row => row.Filled.Any()).GetEnumerator();
        var head = new List<GridRow>();
        while (head.Count < Limits.HeadRows && rest.MoveNext())
        {
            head.Add(rest.Current);
        }

        if (head.Count == 0)
        {
            yield break;
        }

        var header = Header.Find(head, options);
        if (header.Start > 0)
        {
            options.Note(
                $"{place(head[header.Start].Number)}: This row is taken for the header, and what is above it for a "
                    + "title."
            );
        }

        // Files that were joined have a header each.
        string[] last = [.. head[header.End - 1].Texts.Select(text => text.Trim())];
        int width = head[header.Start..header.End].Max(row => row.Cells[^1].Column + 1);
        foreach (GridRow row in head.Skip(header.End).Concat(Remaining(rest)))
        {
            if (
                last.Length > 1
                && row.Cells.Count == last.Length
                && row.Texts.Select(text => text.Trim()).SequenceEqual(last)
            )
            {
                continue;
            }

            bool isTooWide = hasSeparators && row.Cells.Count > width && row.Filled.Last().Column >= width;
            yield return new TableRow(
                place(row.Number),
                Name(row, header),
                row.Error
                    ?? (
                        isTooWide
                            ? $"{place(row.Number)}: This row has {row.Cells.Count} cells, but the header has "
                                + $"{width}. Put quotes around a text that has the separator in it."
                            : null
                    )
            );
        }
    }

    // A text that is merged over several columns of a record holds for each. A number would then count twice.
    private static List<Cell> Name(GridRow row, Header header)
    {
        var cells = new List<Cell>(header.Columns.Count);
        int next = 0;
        void AddUnnamed(int before)
        {
            for (; next < row.Cells.Count && row.Cells[next].Column < before; next++)
            {
                if (!row.Cells[next].Value.IsEmpty)
                {
                    cells.Add(row.Cells[next].Value with { Name = $"column {row.Cells[next].Column + 1}" });
                }
            }
        }

        foreach ((int column, Cell heading) in header.Columns)
        {
            AddUnnamed(column);
            Cell value =
                next < row.Cells.Count && row.Cells[next].Column == column ? row.Cells[next++].Value
                : next > 0
                && row.Cells.Count > 1
                && row.Cells[next - 1] is { Value: { IsJson: false, Stored: null } text } wide
                && wide.Covers(column)
                    ? text
                : heading;
            cells.Add(value with { Name = heading.Name, ShortName = heading.ShortName });
        }

        AddUnnamed(int.MaxValue);
        return cells;
    }

    private static IEnumerable<GridRow> Remaining(IEnumerator<GridRow> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }
}
