using Formwork.Documents;
using Formwork.Documents.Tables;
using Formwork.Text;

namespace Formwork.Extraction.Records;

/// <summary>
/// Chooses what a model is shown of a row: the columns that the user names, or else the one called text, or else all.
/// </summary>
/// <param name="textFields">The columns that the user names.</param>
/// <param name="labelFields">The columns that hold the right answers, which are never shown by default.</param>
internal sealed class RowText(IReadOnlyList<string> textFields, IReadOnlyList<string> labelFields)
{
    public const string IdField = "id";

    /// <exception cref="TextException">The row is faulty, or has no text.</exception>
    public string Of(TableRow row)
    {
        Cell[] cells = row.Error is null ? Choose(row) : throw new TextException(row.Error);
        string text = cells is [{ IsEmpty: false } only]
            ? only.Text.Trim()
            : string.Join('\n', cells.Where(cell => !cell.IsEmpty).Select(cell => $"{cell.Name}: {cell.Text.Trim()}"));
        Limits.CheckLength(text.Length, row.Place);
        return text.Length > 0
            ? text
            : throw new TextException(
                $"{row.Place}: This row has no text{(cells is [var empty] ? $" in '{empty.Name}'" : "")}, so "
                    + "an answer about it would be made up."
            );
    }

    /// <summary>Says which columns are used, where the user did not and there is a choice.</summary>
    public string? DescribeChoice(TableRow row) =>
        textFields.Count > 0 || row.Error is not null || Others(row).Length < 2
            ? null
            : $"The model is shown {string.Join(", ", Choose(row).Select(cell => $"'{cell.Name}'"))} of each "
                + $"row. Choose others with {Setting.TextField}.";

    private Cell[] Choose(TableRow row) =>
        textFields.Count > 0
            ?
            [
                .. textFields.Select(field =>
                    row.Find(field)
                    ?? throw new TextException(
                        $"{row.Place}: There is no '{field}', only "
                            + $"{string.Join(", ", row.Cells.Take(20).Select(cell => $"'{cell.Name}'"))}. "
                            + $"Check {Setting.TextField}."
                    )
                ),
            ]
        : row.Find(TableRow.DefaultTextField) is { } text ? [text]
        : Others(row);

    private Cell[] Others(TableRow row) =>
        [.. row.Cells.Where(cell => !labelFields.Append(IdField).Any(field => TableRow.AreSameName(cell.Name, field)))];
}
