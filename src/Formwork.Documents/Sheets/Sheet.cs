using Formwork.Documents.Tables;

namespace Formwork.Documents.Sheets;

/// <summary>A sheet of a workbook, with only the rows and cells that are filled. Its rows may be streamed.</summary>
internal sealed record Sheet(string Name, bool IsHidden, IEnumerable<GridRow> Rows)
{
    /// <summary>Its rows, where a cell that is merged over several is in each of them.</summary>
    public IEnumerable<GridRow> FilledDown()
    {
        var open = new List<(GridCell Cell, long End)>();
        foreach (GridRow row in Rows)
        {
            open.RemoveAll(merged => merged.End <= row.Number);
            yield return open.Count == 0
                ? row
                : row with
                {
                    Cells =
                    [
                        .. open.Select(merged => merged.Cell)
                            .Concat(row.Cells)
                            .DistinctBy(cell => cell.Column)
                            .OrderBy(cell => cell.Column),
                    ],
                };
            open.AddRange(
                row.Cells.Where(cell => cell.Rows > 1)
                    .Select(cell => (cell with { IsFromAbove = true }, (long)row.Number + cell.Rows))
            );
        }
    }
}
