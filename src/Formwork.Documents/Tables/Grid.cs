namespace Formwork.Documents.Tables;

/// <summary>Finds the header among the rows of a CSV file or a sheet, and names the cells below it.</summary>
internal static class Grid
{
    /// <param name="rows">Rows whose cells have no names yet.</param>
    /// <param name="options">What is sought.</param>
    public static IEnumerable<TableRow> Read(IEnumerable<TableRow> rows, TableOptions options)
    {
        using IEnumerator<TableRow> rest = rows.Where(row => Filled(row) > 0).GetEnumerator();
        var head = new List<TableRow>();
        while (head.Count < Limits.HeadRows && rest.MoveNext())
        {
            head.Add(rest.Current);
        }

        if (head.Count == 0)
        {
            yield break;
        }

        int headerIndex = FindHeader(head, options);
        string[] names = [.. head[headerIndex].Cells.Select(cell => cell.Text.Trim())];
        if (headerIndex > 0)
        {
            options.Note(
                $"{head[headerIndex].Place}: This row is taken for the header, and what is above it for a title."
            );
        }

        // Files that were joined have a header each.
        foreach (
            TableRow row in head.Skip(headerIndex + 1)
                .Concat(Remaining(rest))
                .Where(row => names.Length == 1 || !row.Cells.Select(cell => cell.Text.Trim()).SequenceEqual(names))
        )
        {
            Cell[] cells =
            [
                .. names.Select(
                    (name, index) =>
                        (row.Cells.ElementAtOrDefault(index) ?? new Cell("", "")) with
                        {
                            Name = name.Length > 0 ? name : $"column {index + 1}",
                        }
                ),
            ];
            yield return new TableRow(
                row.Place,
                cells,
                row.Error
                    ?? (
                        row.Cells.Skip(names.Length).All(cell => cell.IsEmpty)
                            ? null
                            : $"{row.Place}: This row has {row.Cells.Count} cells, but the header has "
                                + $"{names.Length}. Put quotes around a text that has the separator in it."
                    )
            );
        }
    }

    private static int Filled(TableRow row) => row.Cells.Count(cell => !cell.IsEmpty);

    private static int FindHeader(List<TableRow> head, TableOptions options)
    {
        // A title fills few of the table's columns.
        int usual = head.GroupBy(Filled).MaxBy(group => (group.Count(), group.Key))!.Key;
        int firstFull = head.FindIndex(row => Filled(row) * 2 > usual);

        // A cell far down may say "text" by chance, so only a name that the user gave is looked for there.
        int named = head.FindIndex(row =>
            options.IsHeader(row.Cells.Select(cell => cell.Text)) && (Filled(row) > 1 || usual == 1)
        );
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

    private static IEnumerable<TableRow> Remaining(IEnumerator<TableRow> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }
}
