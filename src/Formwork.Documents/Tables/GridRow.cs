namespace Formwork.Documents.Tables;

/// <summary>A row of a CSV file or a sheet, before its cells have names. A sheet's has only the filled ones.</summary>
/// <param name="Number">Its line or row, from 1.</param>
/// <param name="Cells">From left to right.</param>
/// <param name="Error">Why it cannot be trusted, with its place.</param>
internal sealed record GridRow(int Number, IReadOnlyList<GridCell> Cells, string? Error = null)
{
    public IEnumerable<GridCell> Filled => Cells.Where(cell => !cell.Value.IsEmpty);

    public IEnumerable<string> Texts => Cells.Select(cell => cell.Value.Text);
}

/// <summary>A cell in its column, from 0, with the columns and rows that it is merged over.</summary>
internal readonly record struct GridCell(int Column, Cell Value)
{
    public int Columns { get; init; } = 1;

    public int Rows { get; init; } = 1;

    /// <summary>Whether it is a merged cell that began in a row above.</summary>
    public bool IsFromAbove { get; init; }

    public bool Covers(int column) => column >= Column && column < Column + Columns;
}
